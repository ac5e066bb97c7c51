// Rounds doubles to floats, which are packed from the same address. It takes four at a time.
//
//   before  A . B . | C . D .
//   after   a b c d
import { demote } from './arithmetic';

export function narrow(data: usize, fours: u32): void {
  for (let floats = data; fours; fours--, data += 32, floats += 16) {
    v128.store(floats, inline.always(demote(v128.load(data), v128.load(data, 16))));
  }
}
