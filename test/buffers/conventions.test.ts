import { convertEulerSequence, convertPoints, describeConversion, presets } from 'handedness';
import { expect, test } from 'vitest';

test('the presets', () => {
  const rows = Object.entries(presets).map(
    ([name, { axes, camera, frontFace }]) => `${name} ${axes} ${camera} ${frontFace}`,
  );
  expect(rows).toEqual([
    'gltf LUF RUB ccw',
    'threejs LUF RUB ccw',
    'y-up LUF RUB ccw',
    'godot LUF RUB cw',
    'unity RUF RUF cw',
    'babylon RUF RUF ccw',
    'blender LBU RUB ccw',
    'z-up LBU RUB ccw',
    'unreal FRU FRU ccw',
    'unreal-import LFU FRU ccw',
    'ros FLU FLU ccw',
    'ros-optical FLU RDF ccw',
    'lightwave RUF RUF cw',
    'direct3d RUF RUF cw',
    'opengl RUB RUB ccw',
    'opencv RDF RDF ccw',
    'colmap RDF RDF ccw',
    'nerfstudio RFU RUB ccw',
    'enu RFU RFU ccw',
    'ned FRD FRD ccw',
  ]);
  expect([presets, ...Object.values(presets)].filter((each) => !Object.isFrozen(each))).toEqual([]);
});

test.each([
  [undefined, [1, 0, 0, 0, 1, 0, 0, 0, -1], true, true, '(x, y, -z)'],
  [{ from: 'gltf', to: 'unity' }, [-1, 0, 0, 0, 1, 0, 0, 0, 1], true, true, '(-x, y, z)'],
  [{ from: 'GLTF', to: 'Blender' }, [1, 0, 0, 0, 0, 1, 0, -1, 0], false, false, '(x, -z, y)'],
  [{ from: presets.gltf, to: 'godot' }, [1, 0, 0, 0, 1, 0, 0, 0, 1], false, true, '(x, y, z)'],
  [
    { from: 'rub', to: { axes: 'ruf', frontFace: 'CCW' } },
    [1, 0, 0, 0, 1, 0, 0, 0, -1],
    true,
    false,
    '(x, y, -z)',
  ],
])('describeConversion(%j)', (options, matrix, mirrors, reversesWinding, result) => {
  expect(describeConversion(options)).toEqual({
    matrix,
    mirrors,
    reversesWinding,
    mapping: `(x, y, z) -> ${result}`,
  });
});

test('a convention object is read at each call', () => {
  const options = { from: 'RUB', to: { axes: 'RUF' } };
  expect([...convertPoints(Float32Array.of(1, 2, 3), options)]).toEqual([1, 2, -3]);
  options.to.axes = 'LUB';
  expect([...convertPoints(Float32Array.of(1, 2, 3), options)]).toEqual([-1, 2, 3]);
});

test('an Euler sequence keeps its case, and names each axis once', () => {
  expect(convertEulerSequence('yxz', { from: 'y-up', to: 'z-up' })).toBe('zxy');
  expect(() => convertEulerSequence('ZXZ')).toThrow(RangeError);
  expect(() => convertEulerSequence()).toThrow(TypeError);
});
