// Appended to a page by browser_test.go: looks at it, uses it, and reports as JSON.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const seen = {
    scripts: document.scripts.length,
    images: document.images.length,
    ran: window.ran === true,
    charts: all("svg").length,
    lead: document.querySelector(".lead").textContent,
    warning: document.querySelector(".lead + .warning")?.textContent,
    headings: all("h2").map(heading => heading.textContent),
    namedBars: new Set(all("text", document.querySelector("svg")).map(text => text.textContent).filter(name => /^J\d+$/.test(name))).size,
    scrollsSideways: document.documentElement.scrollWidth > innerWidth,
    overlappingLabels: 0,
    clippedLabels: 0,
    smallestLabel: 100,
  };

  const slack = 2; // a label's box is a little larger than its letters
  for (const svg of all("svg")) {
    const frame = svg.getBoundingClientRect();
    const boxes = all("text", svg).filter(text => text.textContent).map(text => {
      const {a, b} = text.getScreenCTM();
      seen.smallestLabel = Math.min(seen.smallestLabel, parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b));
      return text.getBoundingClientRect();
    });
    boxes.forEach((a, i) => {
      seen.clippedLabels += a.left + slack < frame.left || a.right - slack > frame.right || a.top + slack < frame.top || a.bottom - slack > frame.bottom;
      seen.overlappingLabels += boxes.slice(0, i).some(b =>
        a.left + slack < b.right && b.left + slack < a.right && a.top + slack < b.bottom && b.top + slack < a.bottom);
    });
  }

  const bar = document.querySelector("rect.tip")?.getBoundingClientRect();
  if (bar) {
    const clientX = bar.x + bar.width / 2, clientY = bar.y + bar.height / 2;
    document.elementFromPoint(clientX, clientY).dispatchEvent(new MouseEvent("mousemove", {bubbles: true, clientX, clientY}));
    const tip = document.getElementById("tip");
    seen.tip = tip.checkVisibility() ? tip.textContent : "";
  }

  const table = document.querySelector("table"), rows = () => all("tbody tr", table).filter(row => row.checkVisibility());
  seen.rows = rows().length;
  seen.names = rows().slice(0, 3).map(row => row.cells[0].textContent);
  all("th button", table).at(-1).click();
  seen.sortedLast = rows().slice(0, 3).map(row => row.lastElementChild.textContent);
  const delay = all("th", table).find(head => head.textContent === "Late by");
  delay?.click();
  seen.delays = delay && rows().slice(0, 3).map(row => row.cells[delay.cellIndex].textContent);
  const filter = document.querySelector("input");
  if (filter) {
    filter.value = "order 112";
    filter.dispatchEvent(new Event("input"));
    seen.filteredRows = rows().length;
  }

  document.body.append(Object.assign(document.createElement("pre"), {id: "seen", textContent: JSON.stringify(seen)}));
})();
