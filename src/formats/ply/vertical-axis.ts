// Splat trainers note which way is up in a comment, "Vertical axis: z", and viewers stand the scene up by it.
import { applied } from '../../core/quantities/rule.js';
import * as quantities from '../../core/quantities/table.js';
import type { FileTask } from '../converter.js';

const AXIS = /^(\s*(?:comment\s+)?vertical axis:\s*)([-+]?)([xyz])(\s*)$/i;
const VECTOR = /^\s*(?:comment\s+)?vertical axis:[\s[]*(?:-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:[\s,\]]+|$)){3}$/i;
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/gi;

/** Longer lines state no axis, and are not tested. */
export const MAX_COMMENT_BYTES = 128;

/** Whether `withNewVerticalAxis` knows the form of this comment. */
export function statesVerticalAxis(comment: string): boolean {
  return comment.length <= MAX_COMMENT_BYTES && (AXIS.test(comment) || VECTOR.test(comment));
}

/** Such as `z` or `-y`. A vector that lies along no axis stays three numbers, `0,0.6,0.8`. */
export function statedUp(comment: string): string | undefined {
  if (comment.length > MAX_COMMENT_BYTES) return undefined;
  if (!VECTOR.test(comment))
    return /^(?:vertical|up)[ _]?axis[\s:=]+([-+]?[xyz])$/i.exec(comment)?.[1].toLowerCase();
  const up = (comment.match(NUMBER) ?? []).map(Number);
  const axes = up.flatMap((value, axis) => (value === 0 ? [] : (value < 0 ? '-' : '+') + 'xyz'[axis]));
  return axes.length > 1 ? up.join() : axes[0];
}

/** Rewrites a line that has passed `statesVerticalAxis`, so that it is true of the converted file. */
export function withNewVerticalAxis(line: string, { conversion, warn }: FileTask): string {
  const rule = quantities.direction.rule(conversion);
  const match = AXIS.exec(line);
  if (!match) {
    const old = line.match(NUMBER) ?? [];
    const up = applied(rule, old.map(Number));
    let axis = -1;
    return line.replace(NUMBER, (text) => (up[++axis] === Number(text) ? text : String(up[axis])));
  }
  const [, start, sign, letter, end] = match;
  const letters = letter < 'a' ? 'XYZ' : 'xyz';
  const up = applied(
    rule,
    [...letters].map((other) => Number(other === letter)),
  );
  const sizes = up.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const isReversed = up[axis] < 0;
  const newSign = sign && (isReversed === (sign === '-') ? '+' : '-');
  const comment = line.trim().replace(/^comment\s+/i, '');
  const message = `The header's comment '${comment}' now names ${newSign}${letters[axis]}`;
  if (sizes[axis] < 1) warn(`${message}, the axis nearest to where the old one has turned.`);
  // Readers know the three letters only, and differ on which end of each is up.
  if (isReversed && !sign) warn(`${message}, but cannot say that up is at the other end of it.`);
  return start + newSign + letters[axis] + end;
}
