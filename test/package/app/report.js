/** Posts what `check` gives to the test's server, or why it failed. */
export async function report(check) {
  const results = await check().catch((error) => ({ error: String(error) }));
  await fetch('/', { method: 'POST', body: JSON.stringify(results) });
}

export function answerOf(worker) {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message ?? 'The worker did not load.'));
  });
}
