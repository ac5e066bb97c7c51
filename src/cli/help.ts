import manifest from '../../package.json' with { type: 'json' };
import { isRightHanded } from '../core/conventions/axes.js';
import { presets } from '../core/conventions/convention.js';
import { DESCRIPTORS, FORMATS } from '../formats/format-table.js';

const TITLES = FORMATS.map((format) => DESCRIPTORS[format].title);
const COLUMNS = 80;
const EXPLANATION_COLUMN = 24;

export const VERSION: string = manifest.version;

export const HELP = `Convert 3D files between coordinate conventions:
${wrapped(`${listed(TITLES, 'and')}.`, 0)}
The output has the input's format, and only what is spatial changes.

Usage:
  handedness <file or folder...> (-o <file> | --out-dir <dir> | --in-place)
             [--from <convention> --to <convention>] [options]
  handedness <file or folder...> --inspect

Where to write:
  -o, --output <file>   one file; - is standard output, or input
  --out-dir <dir>       a folder; walked folders keep their layout in it
  --in-place            over the inputs: all of them change, or none

Options:
  --from <convention>   a preset (see --list) or three letters, such as RUB
  --to <convention>     give both; with no conversion named, z is negated
  --mapping <x,y,z>     instead of those: the new x, y and z, such as -x,y,z
  --scale <factor>      multiply lengths: 0.01, or from:to in mm, cm, m, in, ft
  --origin <x,y,z>      the point that becomes the origin, or center
  --rotation <x,y,z,w>  then turn the world by this quaternion
  --up <direction>      instead: what is really up, as x,y,z, an axis such as
                        -z, or cameras; it needs --to
  --winding <mode>      auto (reverse faces on a mirror), keep or reverse
  --format <format>     detected by default; one of
${wrapped(listed(FORMATS, 'or'), EXPLANATION_COLUMN)}
  --backend <backend>   auto, wasm or js
  --no-keep-compression write a glTF's Draco and meshopt data uncompressed
  --all                 also copy a folder's other files, such as photographs
  --exclude <glob>      paths that a walk does not look at; may be repeated
  --root <dir>          companions may lie anywhere under this folder
  --force               replace existing outputs
  --dry-run             convert, report and warn, but write nothing
  --strict              fail a model that keeps data which might be spatial
  --partial             write what converts, in spite of failures and of
                        spatial data that cannot be converted
  -q, --quiet           print errors only
  --json                print a line for each file on standard output
  --inspect             print each file's counts, bounds, stated axes, and
                        the up of its cameras; convert nothing
  --list                show the presets
  -h, --help            show this help
  --version             show the version

Examples:
  handedness scan.ply --inspect
  handedness model.obj -o flipped.obj
  handedness scan.ply -o upright.ply --from z-up --to y-up
  handedness model.obj -o mirrored.obj --mapping -x,y,z
  handedness model.obj -o metres.obj --scale cm:m
  handedness assets --out-dir converted --from gltf --to unity
  handedness splat.ply --in-place --from colmap --to opengl
  handedness capture --all --out-dir upright --from colmap --to nerfstudio
  handedness capture --out-dir level --to opengl --up cameras --origin center
  gunzip -c part.stl.gz | handedness - -o part.stl --from RFU --to RUB

Exit status: 0 done, 1 a file failed, 2 wrong usage. After a failure the other
files are written, except in place, where nothing has changed.`;

export function presetTable(): string {
  const rows = Object.entries(presets).map(([name, { axes }]) =>
    row(name, axes, isRightHanded(axes) ? 'right' : 'left'),
  );
  return `${row('Preset', 'Axes', 'Handed')}
${rows.join('\n')}

The letters say where +x, +y and +z point: Right or Left, Up or Down, Forward
or Back. Any such three letters are a convention too.
From gltf to ros, forward is the way the model faces; from lightwave to
nerfstudio, it is the way the viewer looks; in enu and ned, it is north.
For the usual z flip from unity, convert to opengl.`;
}

function listed(words: readonly string[], conjunction: string): string {
  return `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

function wrapped(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S.{0,${COLUMNS - indent - 1}}(?= |$)`, 'g')) ?? [];
  return lines.map((line) => ' '.repeat(indent) + line).join('\n');
}

function row(name: string, axes: string, handedness: string): string {
  return name.padEnd(16) + axes.padEnd(6) + handedness;
}
