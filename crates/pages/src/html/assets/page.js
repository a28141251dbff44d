// Putting the page together, and showing the plan that is chosen.

const conclusionLine = (conclusion) =>
  conclusion && html("p", { class: `conclusion ${conclusion.tone}` }, html("strong", {}, conclusion.headline), conclusion.detail);

/** With `isExact`, an amount that is rounded for the eye has all its digits below it. */
function factList(facts, isExact) {
  return html("dl", { class: "facts" }, facts.map(({ name, kind, value }) => {
    const shown = { number: rounded, share: percent, text: String }[kind](value);
    const hasMore = isExact && kind === "number" && shown !== allDigits(value);
    return html("div", { class: kind }, html("dt", {}, name), html("dd", { title: value }, shown),
      hasMore && html("dd", { class: "note" }, allDigits(value)));
  }));
}

function inputSection({ reading, warnings }) {
  return reading.length + warnings.length > 0 && section("input", "How the input was read",
    warnings.map((line) => html("p", { class: "warning" }, line)),
    reading.map((line) => html("p", { class: "line" }, line)));
}

function showReport(report) {
  const { views, alternatives, changes, warnings } = report;
  const isSweep = views.some((view) => view.count !== null);
  const map = report.map && views.some((view) => view.plan) && createMap(report);
  const [answer, trips, places] = [html("div", {}), html("div", {}), html("div", {})];
  const counts = html("select", { change: () => choose(counts.selectedIndex) },
    views.map((view) => html("option", {}, String(view.count))));
  const placeTable = (table) => tableSection(table, map && table.place && ((row) => map.visit(table.place, row)));

  function choose(place) {
    const { count, conclusion, facts, plan } = views[place];
    counts.selectedIndex = place;
    for (const point of document.querySelectorAll(".point")) {
      point.classList.toggle("chosen", Number(point.dataset.count) === count);
    }
    const heading = isSweep ? `With ${count} ${count === 1 ? "site" : "sites"}` : "The answer";
    answer.replaceChildren(section("answer", heading,
      conclusionLine(conclusion), !isSweep && conclusionLine(report.conclusion), factList(facts, true)));
    const spread = plan?.trips.length && [factList(plan.trips), tripChart(plan.clients, report.within)];
    trips.replaceChildren(spread ? section("trips", "Trips", spread) : "");
    places.replaceChildren(...(plan ? [plan.sites, plan.clients].map(placeTable) : []));
    if (map) map.show(plan);
  }

  function chooseRow(place) {
    choose(place);
    answer.scrollIntoView({ block: "nearest" });
  }

  document.title = report.title || document.title;
  fill(document.querySelector("main"), {}, [
    html("header", {}, html("h1", {}, report.title), html("p", {}, report.question)),
    warnings.length && html("p", { class: "warning" }, "Reading the input gave warnings. They are at the end."),
    isSweep && section("curve", "How many sites?", conclusionLine(report.conclusion), sweepChart(report, choose),
      html("div", { class: "controls" }, html("label", {}, "Click a point, or choose the number of sites: ", counts))),
    answer,
    changes.length && section("comparison", "Compared with today", factList(changes)),
    map && map.element,
    alternatives && (isSweep ? tableSection(alternatives, chooseRow) : placeTable(alternatives)),
    trips,
    places,
    inputSection(report),
    html("footer", {}, "Made with Tupik. A trip is a client's cost per unit of demand."),
  ]);
  choose(Math.max(0, views.findLastIndex((view) => view.plan)));
}

showReport(readReport());
