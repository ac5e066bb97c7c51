import { type ConvertFilesResult, convertBytes, convertFiles } from 'handedness/formats';
import type { Choice } from './choice.js';
import { draco } from './draco.js';
import type { Files } from './drop.js';
import { messageOf, NO_MODEL } from './messages.js';

export interface ConvertRequest {
  files: Files;
  choice: Choice;
}

export type ModelReport = ConvertFilesResult['reports'][number];

export interface Converted {
  files: Files;
  reports: ModelReport[];
}

export type ConvertResponse = Converted | { error: string };

addEventListener('message', async ({ data }: MessageEvent<ConvertRequest>) => {
  const response: ConvertResponse = await convert(data).catch((error) => ({ error: messageOf(error) }));
  postMessage(response);
});

async function convert({ files, choice }: ConvertRequest): Promise<Converted> {
  const inputs: [path: string, bytes: Uint8Array][] = [];
  for (const [path, file] of files) inputs.push([path, new Uint8Array(await file.arrayBuffer())]);
  const result = await convertFiles(Object.fromEntries(inputs), { ...choice, draco }).catch((error) => {
    if (inputs.length > 1 || !NO_MODEL.test(messageOf(error))) throw error;
    return convertByContent(...inputs[0], choice);
  });
  const outputs = Object.entries(result.files).map(([path, bytes]) => [path, new Blob([bytes])] as const);
  return { files: new Map(outputs), reports: result.reports };
}

/** A lone file's bytes may tell what its name does not: which format it has, or why it is no model. */
async function convertByContent(
  input: string,
  bytes: Uint8Array,
  choice: Choice,
): Promise<ConvertFilesResult> {
  try {
    const converted = await convertBytes(bytes, { ...choice, draco });
    return { files: { [input]: converted.bytes }, reports: [{ input, ...converted.report }], failed: [] };
  } catch (error) {
    throw new Error(`${input}: ${messageOf(error)}`);
  }
}
