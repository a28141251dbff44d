// Putting the page together, and showing the plan that is chosen.

const paragraph = (text) => text && html("p", { class: "story" }, text);

const conclusionLine = (conclusion) =>
  conclusion && html("p", { class: `conclusion ${conclusion.tone}` }, html("strong", {}, conclusion.headline), " ", conclusion.detail);

const figureList = (figures) =>
  figures.length && html("dl", { class: "figures" }, figures.map(({ name, plan }) => html("div", {}, html("dt", {}, name), html("dd", {}, plan))));

/** Today and the plan side by side, and below them the figures of the change. */
function comparisonSection(figures) {
  const number = (tag, text) => html(tag, { class: "number" }, text ?? "–");
  const row = ({ name, today, plan, change }) =>
    html("tr", {}, html("th", { scope: "row" }, name), number("td", today), number("td", plan), html("td", { class: "change" }, change));
  return section("comparison", "Today and the plan",
    html("table", {},
      html("thead", {}, html("tr", {}, html("td", {}), number("th", "Today"), number("th", "Plan"), html("th", { class: "change" }, "Change"))),
      html("tbody", {}, figures.filter((figure) => figure.is_of_both).map(row))),
    figureList(figures.filter((figure) => !figure.is_of_both)));
}

/** The bound, the tolerance and the account of reading. `proof` is filled for the plan that is shown. */
function detailsSection({ reading, warnings, map }, proof) {
  return html("details", { id: "input" }, html("summary", {}, "For those who ask"), proof,
    note("A trip is a client's cost per unit of demand. Means and shares are weighted by demand."),
    note(map?.globe && `The map is in Web Mercator, and its scale holds at its middle.${map.land && " Coasts and borders are from Natural Earth."}`),
    reading.length + warnings.length > 0 && html("h2", {}, "How the input was read"),
    warnings.map((line) => html("p", { class: "warning" }, line)),
    reading.map((line) => html("p", { class: "line" }, line)));
}

function showReport(report) {
  const { views, alternatives, story, warnings } = report;
  const isSweep = views.some((view) => view.count !== null);
  const map = report.map && views.some((view) => view.plan) && createMap(report);
  const [answer, sites, trips, clients, proof] = Array.from({ length: 5 }, () => html("div", {}));
  let chosen = report.best;
  const theme = themeButton(() => map && map.show(views[chosen].plan));
  const counts = html("select", { change: () => choose(counts.selectedIndex) },
    views.map(({ count, plan }, place) => html("option", {}, `${count}${plan && place === report.best ? " (best)" : ""}`)));
  const curve = chartBox((width) => sweepChart(width, report, chosen, choose));
  const placeTable = (table) => tableSection(table, map && table.place && ((row) => map.visit(table.place, row)));
  const others = alternatives && (isSweep ? tableSection(alternatives, chooseRow) : placeTable(alternatives));

  function choose(place) {
    const { count, conclusion, outcome, figures, plan } = views[place];
    [chosen, counts.selectedIndex] = [place, place];
    answer.replaceChildren(
      section("answer", isSweep ? `With ${count} ${count === 1 ? "site" : "sites"}` : "The answer",
        [outcome, story.comparison, story.firmness].map(paragraph),
        conclusionLine(conclusion), !isSweep && conclusionLine(report.conclusion), !report.today && figureList(figures)),
      report.today ? comparisonSection(figures) : "");
    const made = plan ? tripsOf(plan) : [];
    trips.replaceChildren(made.length ? section("trips", "Trips", chartBox((width) => tripChart(width, made, report))) : "");
    sites.replaceChildren(plan ? placeTable(plan.sites) : "");
    clients.replaceChildren(plan ? placeTable(plan.clients) : "");
    proof.replaceChildren(definitions(views[place].proof));
    if (map) map.show(plan);
    drawCharts();
  }

  function chooseRow(place) {
    choose(place);
    answer.scrollIntoView({ block: "nearest" });
  }

  document.title = report.title || document.title;
  fill(document.querySelector("main"), {}, [
    html("header", {}, theme, html("h1", {}, report.title), html("p", { class: "question" }, story.question)),
    warnings.length && html("p", { class: "warning" }, "Reading the input gave warnings. They are at the end, for those who ask."),
    isSweep && section("curve", "How many sites?", paragraph(story.counts), conclusionLine(report.conclusion), curve,
      html("div", { class: "controls" }, html("label", {}, "Show the plan with so many sites: ", counts))),
    answer,
    map && map.element,
    others,
    sites,
    trips,
    clients,
    detailsSection(report, proof),
    html("footer", {}, "Made with Tupik."),
  ]);
  choose(chosen);
  prepareForPrinting(() => {
    const { plan } = views[chosen];
    return [
      map && plan && [map.element, paperMaps(report, plan, map.tiles)],
      others && [others, paperTable(alternatives)],
      plan && [sites, paperTable(plan.sites)],
      plan && [clients, paperTable(plan.clients)],
    ].filter(Boolean);
  });
}

showReport(readReport());
