'use strict';

// Often enough to feel live, and seldom enough to cost the worker little.
const refreshMilliseconds = 2000;

// A page that has had no answer for this long says so, and goes on waiting.
const silenceMilliseconds = 8000;

// Longer than the server gives a request, so only a connection that is dead is given up.
const giveUpMilliseconds = 45000;

const main = document.querySelector('main');
const offline = document.getElementById('offline');
const signedOut = document.getElementById('signed-out');

// The content as the server last sent it. The document's own changes as the user unfolds sections.
let shown = main.innerHTML;

// Counts posts and edits, so that a late answer to an earlier one can be told.
let submissions = 0;

// Fetches a page. Any other answer is problem details, and is thrown.
async function load(url, options) {
  const response = await fetch(url, options);
  const text = await response.text();
  signedOut.hidden = response.status !== 401;

  const isPage = response.headers.get('content-type')?.startsWith('text/html');
  if (isPage) {
    return new DOMParser().parseFromString(text, 'text/html');
  }

  const problem = JSON.parse(text);
  throw new Error(problem.detail ?? problem.title);
}

function tabStops() {
  return [...main.querySelectorAll('a, button, summary, [tabindex]')];
}

function looksTheSame(one, other) {
  const hasSameTag = one.cloneNode().outerHTML === other.cloneNode().outerHTML;
  return hasSameTag && one.textContent === other.textContent;
}

// A form marked data-keep stays in the document, so that a refresh never disturbs what is being typed or chosen.
function replaceContent(next) {
  const kept = main.querySelector(':scope > [data-keep]');
  const incoming = [...next.childNodes];
  const place = incoming.indexOf(next.querySelector(':scope > [data-keep]'));
  if (!kept || place < 0) {
    main.replaceChildren(...incoming);
    return;
  }

  const outgoing = [...main.childNodes].filter(node => node !== kept);
  outgoing.forEach(node => node.remove());
  kept.before(...incoming.slice(0, place));
  kept.after(...incoming.slice(place + 1));
}

// Swaps in the page's new content, and leaves the keyboard focus and unfolded sections where they were.
function swapIn(next) {
  const focused = tabStops().find(stop => stop === document.activeElement);
  const unfolded = [...main.querySelectorAll('details[open] > summary')].map(summary => summary.textContent);

  replaceContent(next);

  for (const summary of main.querySelectorAll('summary')) {
    summary.parentElement.open = unfolded.includes(summary.textContent);
  }

  if (focused) {
    const successor = tabStops().find(stop => looksTheSame(stop, focused));
    successor?.focus({ preventScroll: true });
  }
}

async function refresh() {
  const silence = setTimeout(() => (offline.hidden = false), silenceMilliseconds);
  try {
    if (document.hidden) {
      return;
    }

    const address = location.origin + location.pathname + location.search;
    const page = await load(address, { signal: AbortSignal.timeout(giveUpMilliseconds) });
    const next = page.querySelector('main');
    offline.hidden = true;

    if (next.innerHTML !== shown) {
      shown = next.innerHTML;
      swapIn(next);
    }
  } catch {
    offline.hidden = !signedOut.hidden;
  } finally {
    clearTimeout(silence);
    setTimeout(refresh, refreshMilliseconds);
  }
}

function notice(kind, text) {
  const paragraph = document.createElement('p');
  paragraph.className = `notice ${kind}`;
  paragraph.textContent = text;
  return paragraph;
}

// Posting in place keeps the chosen file, so that a preview can be followed by the import.
async function submitInPlace(event) {
  event.preventDefault();
  const form = event.target;
  const body = new FormData(form, event.submitter);

  const result = document.getElementById('result');
  const menu = [...result.querySelectorAll('select')].indexOf(document.activeElement);
  const submission = ++submissions;

  // Menus stay where they are until the answer comes, so that the page does not jump.
  if (menu < 0) {
    result.replaceChildren(notice('', 'Working…'));
  } else {
    dropPreview();
  }

  let content;
  try {
    const page = await load(location.origin + form.getAttribute('action'), { method: 'POST', body });
    content = [...page.getElementById('result').childNodes];

    // What was saved is now what the next edit is told from.
    for (const saved of page.querySelectorAll('[data-saved]')) {
      form.elements[saved.name].value = saved.value;
    }
  } catch (error) {
    content = [notice('critical', `That did not work. ${error.message}`)];
  }

  // An import is reported whatever has been edited since, but a preview would be of other settings.
  if (submission !== submissions && body.get('action') !== 'import') {
    return;
  }

  result.replaceChildren(...content);
  if (menu < 0) {
    result.scrollIntoView({ block: 'nearest' });
  } else {
    result.querySelectorAll('select')[menu]?.focus();
  }
}

// A preview of other settings must not be mistaken for what would be imported.
function dropPreview() {
  document.querySelector('[data-until-edited]')?.remove();
}

function watchUpload(form) {
  const result = document.getElementById('result');
  form.addEventListener('input', event => {
    submissions++;
    const hasMenus = result.querySelector('select') !== null;
    if (event.target.type === 'file' || !hasMenus) {
      result.replaceChildren();
    } else {
      dropPreview();
    }
  });
  result.addEventListener('change', () => form.requestSubmit());
}

// The hints give today's values, which are those of the chosen component. They stay until the new ones have come:
// emptying them would move the button from under the click that ends the typing of a name.
async function refreshHints(form) {
  const name = form.elements.name.value;
  const hints = form.querySelectorAll('small');
  const page = await load(`${form.getAttribute('action')}?${new URLSearchParams({ name })}`);
  if (name === form.elements.name.value) {
    page.querySelectorAll('form[data-hints] small').forEach((hint, index) => {
      hints[index].textContent = hint.textContent;
    });
  }
}

for (const form of document.querySelectorAll('form[data-hints]')) {
  form.elements.name.addEventListener('change', () => refreshHints(form));
}

if (main.hasAttribute('data-live')) {
  setTimeout(refresh, refreshMilliseconds);
}

for (const form of document.querySelectorAll('form[data-inline]')) {
  form.addEventListener('submit', submitInPlace);

  if (form.id === 'upload') {
    watchUpload(form);
  }
}
