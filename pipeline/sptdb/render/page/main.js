// The link alone decides what is shown, so every view can be bookmarked and Back works.

const view = document.getElementById("view");
const query = document.getElementById("query");

// The window's title, and the view.
function viewOf(parameters) {
  const { phase, group, rank, search } = parameters;
  if ("phase" in parameters) return [phase, phaseView(phase, parameters)];
  if ("group" in parameters) return [rank ? `${group}, rank ${rank}` : group, groupView(parameters)];
  if ("search" in parameters) return [search, searchView(search)];
  if ("names" in parameters) return ["Named phases", namesView()];
  if ("about" in parameters) return ["About", aboutView()];
  const [bare] = Object.keys(parameters).filter((key) => key !== "groups"); // such as #Z5.r1.4
  return [bare, bare ? searchView(bare) : homeView(parameters)];
}

const inView = (selector) => [...view.querySelectorAll(selector)];
const stops = () => [...document.querySelectorAll("a, input, button, h2, .scroll")];

// Each entry of the history keeps the reader's place, as the browser cannot for a view built anew.
function keepPlace() {
  if (view.dataset.shows !== location.hash) return;
  const boxes = inView(".scroll").map((box) => [box.scrollLeft, box.scrollTop]);
  history.replaceState({ top: scrollY, boxes, stop: stops().indexOf(document.activeElement) }, "");
}

function returnTo(place) {
  (stops()[place.stop] ?? view.querySelector("h1")).focus({ preventScroll: true });
  inView(".scroll").forEach((box, n) => box.scrollTo(...(place.boxes[n] ?? [0, 0])));
  scrollTo(0, place.top);
}

// The row or the heading that the link is to.
function toTarget() {
  const target = view.querySelector("[data-target]");
  target?.focus();
  target?.scrollIntoView();
  return target;
}

async function show(event) {
  const { hash } = location;
  const parameters = parametersOf(location);
  query.value = parameters.search ?? "";
  const searched = query.value;
  const [subject, parts] = viewOf(parameters);
  const content = html("div", {}, await parts);
  if (hash !== location.hash) return; // the reader has moved on
  const heading = view.querySelector("h1")?.textContent;
  const focused = view.contains(document.activeElement) && document.activeElement.id;
  const isSameView = heading === content.querySelector("h1").textContent;
  view.style.minHeight = isSameView && focused ? `${view.offsetHeight}px` : ""; // or a short last page would move its pager
  view.replaceChildren(content);
  view.dataset.shows = hash;
  document.title = `${subject || "Multipole SPT phases"} · sptdb`;
  if (query.value !== searched) return; // the reader is typing the next search
  if (history.state) return returnTo(history.state);
  // Paging and sorting keep their place. Any other move starts from the heading, for keyboards and readers.
  const same = focused && isSameView
    && (document.getElementById(focused) ?? view.querySelector(`[id^="${focused.split("-")[0]}-"]`));
  if (!same && toTarget()) return;
  if (event) (same || view.querySelector("h1")).focus();
  if (event && !same) scrollTo(0, 0);
}

document.getElementById("search").addEventListener("submit", (event) => {
  event.preventDefault();
  location.hash = address(query.value.trim() ? { search: query.value.trim() } : {});
});
history.scrollRestoration = "manual";
for (const type of ["scrollend", "click", "submit"]) addEventListener(type, keepPlace, { capture: true });
addEventListener("hashchange", show);
await show();
