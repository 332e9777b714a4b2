/** Loads the site's data files, and shows what is made of them. */
import { RECEIVER } from '../data-files.js';
import { markup, type Html } from '../html.js';

const loaded = new Map<string, Promise<unknown>>();
const received = new WeakMap<object, unknown>();

Object.assign(window, {
  [RECEIVER]: (value: unknown) => received.set(document.currentScript as object, value),
});

export function load<Data>(path: string): Promise<Data> {
  let data = loaded.get(path);
  if (!data) {
    data = new Promise((resolve, reject) => {
      const script = document.createElement('script');
      // A file that was cut short loads too, but hands nothing over.
      script.onload = script.onerror = () => {
        if (received.has(script)) return resolve(received.get(script));
        loaded.delete(path);
        reject(new Error(`The site's file ${path} is missing or damaged`));
      };
      script.src = path;
      document.head.append(script);
    });
    loaded.set(path, data);
  }
  return data as Promise<Data>;
}

/** The function that it gives shows only the latest answer, and a failure as a failure. */
export function answering(place: HTMLElement): (answer: () => Promise<Html>) => void {
  let latest = 0;
  return (answer) => {
    const own = ++latest;
    place.ariaBusy = 'true';
    void answer()
      .catch(
        (error: Error) => markup`<p class="alert">${error.message}, so there is no answer.</p>`,
      )
      .then((html) => {
        if (own !== latest) return;
        place.innerHTML = html.text;
        place.ariaBusy = 'false';
      });
  };
}

/** Keeps a page's one question in its address, so that an answer can be linked to. */
export function askWith(
  input: HTMLInputElement,
  answer: (question: string) => Promise<Html>,
): void {
  const show = answering(document.getElementById('answer') as HTMLElement);
  const ask = (): void => show(() => answer(input.value.trim()));
  const readAddress = (): void => {
    input.value = new URLSearchParams(location.hash.slice(1)).get('q') ?? '';
    ask();
  };
  let pause: ReturnType<typeof setTimeout> | undefined;
  input.addEventListener('input', () => {
    clearTimeout(pause);
    pause = setTimeout(() => {
      history.replaceState(null, '', `#${new URLSearchParams({ q: input.value }).toString()}`);
      ask();
    }, 120);
  });
  addEventListener('hashchange', readAddress);
  readAddress();
}
