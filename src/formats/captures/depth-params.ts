import { FormatError } from '../../io/format-error.js';
import { isObject } from '../../io/json/json-scanner.js';
import type { FormatConverter } from '../converter.js';
import { FieldConverter, inverseLength } from './json-fields.js';
import { editJsonFile } from './lenient-json.js';

/** For each image, 3D Gaussian Splatting takes scale·d + offset as the inverse depth of a value d in its depth map. */
export const convertDepthParams: FormatConverter = (input, output, task) =>
  editJsonFile(input, output, (root) => {
    if (!isObject(root) || !Object.values(root).every(isObject)) {
      throw new FormatError(
        'malformed',
        'The JSON is not an object with a scale and an offset for each image.',
      );
    }
    const field = { shape: [], rule: inverseLength(task.conversion) };
    const converter = new FieldConverter(task);
    converter.convertList(Object.values(root), 'images', { standard: { scale: field, offset: field } }, []);
    converter.warnOfUnconverted();
  });
