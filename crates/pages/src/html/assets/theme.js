// Light and dark. The style sheet colours the page, and these palettes colour the map.

const PALETTES = {
  light: { ink: "#1c2733", soft: "#5b6875", land: "#fafaf7", sea: "#e3edf4", border: "#b4bec7", line: "#8a8375", alarm: "#b3261e" },
  dark: { ink: "#e8edf2", soft: "#a3b0bd", land: "#232a32", sea: "#131a22", border: "#4d5a67", line: "#9c947f", alarm: "#ff8a80" },
};

const palette = () => PALETTES[document.documentElement.dataset.theme];

/** Follows the reader's system until they press it. `changed` is called when the theme has changed. */
function themeButton(changed) {
  const [system, root] = [matchMedia("(prefers-color-scheme: dark)"), document.documentElement];
  const button = html("button", { class: "theme", click: () => choose(root.dataset.theme !== "dark") });
  function choose(isDark) {
    root.dataset.theme = isDark ? "dark" : "light";
    button.textContent = isDark ? "Light theme" : "Dark theme";
    changed();
  }
  system.addEventListener("change", () => choose(system.matches));
  choose(system.matches);
  return button;
}

