'use strict';

const main = document.querySelector('main');
const offline = document.getElementById('offline');

async function load(url, options) {
  const response = await fetch(url, options);
  const text = await response.text();
  if (response.headers.get('content-type')?.startsWith('text/html')) return new DOMParser().parseFromString(text, 'text/html');
  const problem = JSON.parse(text);
  throw new Error(problem.detail ?? problem.title);
}

// Swaps in the page's new content, and leaves the keyboard focus and unfolded sections where they were.
let shown = main.innerHTML;
async function refresh() {
  try {
    if (document.hidden) return;
    const next = (await load(location.origin + location.pathname + location.search)).querySelector('main');
    offline.hidden = true;
    if (next.innerHTML === shown) return;
    shown = next.innerHTML;
    const stops = () => [...main.querySelectorAll('a, button, summary, [tabindex]')];
    const sameAs = (a, b) => a.cloneNode().outerHTML === b.cloneNode().outerHTML && a.textContent === b.textContent;
    const focused = stops().find(stop => stop === document.activeElement);
    const unfolded = [...main.querySelectorAll('details[open] > summary')].map(summary => summary.textContent);
    main.replaceChildren(...next.childNodes);
    for (const summary of main.querySelectorAll('summary')) summary.parentElement.open = unfolded.includes(summary.textContent);
    if (focused) stops().find(stop => sameAs(stop, focused))?.focus({ preventScroll: true });
  } catch {
    offline.hidden = false;
  } finally {
    setTimeout(refresh, 2000);
  }
}

function notice(kind, text) {
  return Object.assign(document.createElement('p'), { className: `notice ${kind}`, textContent: text });
}

// Posting in place keeps the chosen file, so that a preview can be followed by the import.
async function submitInPlace(event) {
  event.preventDefault();
  const form = event.target;
  const body = new FormData(form, event.submitter);
  const result = document.getElementById('result');
  result.replaceChildren(notice('', 'Working…'));
  try {
    const page = await load(location.origin + form.getAttribute('action'), { method: 'POST', body });
    result.replaceChildren(...page.getElementById('result').childNodes);
  } catch (error) {
    result.replaceChildren(notice('critical', `That did not work. ${error.message}`));
  }
  result.scrollIntoView({ block: 'nearest' });
}

if (main.hasAttribute('data-live')) setTimeout(refresh, 2000);
for (const form of document.querySelectorAll('form[data-inline]')) {
  form.addEventListener('submit', submitInPlace);
  // A preview of other settings must not be mistaken for what would be imported.
  if (form.id === 'upload') form.addEventListener('input', () => document.getElementById('result').replaceChildren());
}
