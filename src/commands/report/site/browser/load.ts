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
      // A truncated file also fires `load`, so success means that the script called the receiver.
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

/** Returns a function that shows an answer, or its error, in `place`. An answer overtaken by a newer one is dropped. */
export function showAnswersIn(place: HTMLElement): (answer: () => Promise<Html>) => Promise<void> {
  let latest = 0;
  return (answer) => {
    const own = ++latest;
    place.ariaBusy = 'true';
    return answer()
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

/** Answers what is typed in `input`, and keeps it in the URL so that an answer can be linked to. */
export function answerInput(
  input: HTMLInputElement,
  answer: (question: string) => Promise<Html>,
): void {
  const show = showAnswersIn(document.getElementById('answer') as HTMLElement);
  const ask = (): Promise<void> => show(() => answer(input.value.trim()));
  // The answer arrives after the browser has restored the scroll position, so restore it again.
  const readAddress = (): void => {
    const place = history.state as number | null;
    input.value = new URLSearchParams(location.hash.slice(1)).get('q') ?? '';
    if (input.value === '') input.focus();
    void ask().then(() => place !== null && scrollTo(0, place));
  };
  addEventListener('click', () => history.replaceState(scrollY, ''));
  let pause: ReturnType<typeof setTimeout> | undefined;
  input.addEventListener('input', () => {
    clearTimeout(pause);
    pause = setTimeout(() => {
      history.replaceState(null, '', `#${new URLSearchParams({ q: input.value }).toString()}`);
      void ask();
    }, 120);
  });
  addEventListener('hashchange', readAddress);
  readAddress();
}
