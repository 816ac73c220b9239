// Draws one explorer in the element before the script. `evaluate` takes the sliders' stops
// and their values, and returns one number for each curve. Text and rules take the page's
// own colour, so that they follow dark mode.
function explorer({ sliders, curves, output }, evaluate) {
  // JupyterLab runs an output's script without setting currentScript.
  const root =
    document.currentScript?.previousElementSibling ??
    document.querySelector(".explorer:not([data-ready])");
  root.dataset.ready = "yes";
  root.replaceChildren();
  const DASHES = ["", "8 5", "10 4 2 4", "2 4", "12 3 2 3 2 3", "14 6"];
  const HEIGHT = 270, TOP = 12, BOTTOM = 46, RIGHT = 22;

  const add = (parent, tag, attributes = {}, text = "") => {
    const isDrawing = tag === "svg" || parent instanceof SVGElement;
    const node = isDrawing
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  };
  const format = (value, { prefix, suffix, decimals }, isTick = false) => {
    if (!Number.isFinite(value)) return "undefined";
    const digits = Math.abs(value * (suffix === "%" ? 100 : 1)).toLocaleString("en-GB", {
      minimumFractionDigits: isTick ? 0 : decimals,
      maximumFractionDigits: isTick ? 4 : decimals,
    });
    return (value < 0 && /[1-9]/.test(digits) ? "−" : "") + prefix + digits + suffix;
  };
  const tickStep = (span, most) => {
    const power = 10 ** Math.floor(Math.log10(span / most));
    return [1, 2, 5, 10].map((m) => m * power).find((step) => span / step <= most + 1e-9);
  };
  const ticks = (low, high, most) => {
    const step = tickStep(high - low, most), first = Math.ceil(low / step - 1e-9);
    const count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: count }, (_, index) => (first + index) * step);
  };
  const stroke = (index) => ({
    fill: "none", stroke: curves[index].colour, "stroke-width": 2.5,
    "stroke-dasharray": DASHES[index % DASHES.length],
  });

  add(root, "div", { style: "font-weight:600" }, output.label);
  const plot = add(root, "svg", {
    role: "img", width: "100%", height: HEIGHT, fill: "currentColor", "font-size": 13,
    "aria-label": `${output.label} against ${sliders[0].label}`,
  });
  const legend = add(root, "div", { "aria-live": "polite", style: "margin:.2em 0 .8em" });
  const readouts = curves.map((curve, index) => {
    const row = add(legend, "div", { style: "display:flex;gap:.6em;align-items:center" });
    const key = add(row, "svg", { width: 34, height: 10, "aria-hidden": true, style: "flex:none" });
    add(key, "path", { d: "M0 5H34", ...stroke(index) });
    add(row, "span", { style: "flex:1" }, curve.name);
    return add(row, "strong", { class: "readout" });
  });
  const panel = add(root, "div", {
    style: "display:grid;gap:.5em 1.5em;grid-template-columns:repeat(auto-fit,minmax(min(100%,17em),1fr))",
  });
  const controls = sliders.map((slider) => {
    const label = add(panel, "label", { style: "display:flex;flex-direction:column;justify-content:end" });
    const heading = add(label, "span", { style: "display:flex;gap:.6em;justify-content:space-between" });
    add(heading, "span", {}, slider.label);
    const shown = add(heading, "strong", { "aria-hidden": true, style: "white-space:nowrap" });
    const input = add(label, "input", {
      type: "range", min: 0, max: slider.values.length - 1, value: slider.start,
      style: "width:100%;height:28px;margin:0",
    });
    input.addEventListener("input", () => draw());
    return { input, shown };
  });

  function draw() {
    const stops = controls.map(({ input }) => Number(input.value));
    const xs = sliders[0].values;
    const rows = xs.map((_, along) => {
      const at = [along, ...stops.slice(1)];
      return evaluate(at, at.map((stop, axis) => sliders[axis].values[stop]));
    });
    controls.forEach(({ input, shown }, axis) => {
      shown.textContent = format(sliders[axis].values[stops[axis]], sliders[axis]);
      input.setAttribute("aria-valuetext", shown.textContent);
    });
    readouts.forEach((readout, index) => {
      readout.dataset.value = rows[stops[0]][index];
      readout.textContent = format(rows[stops[0]][index], output);
    });

    const finite = [...rows.flat(), ...Object.values(output.thresholds)].filter(Number.isFinite);
    let low = Math.min(output.low, ...finite), high = Math.max(output.high, ...finite);
    const step = tickStep(high - low, 6);
    low = Math.floor(low / step + 1e-9) * step;
    high = Math.ceil(high / step - 1e-9) * step;
    const levels = ticks(low, high, 8);
    const left = 14 + 7.5 * Math.max(...levels.map((v) => format(v, output, true).length));
    const right = (root.firstChild.clientWidth || 600) - RIGHT, floor = HEIGHT - BOTTOM;
    const x = (value) => left + ((value - xs[0]) / (xs.at(-1) - xs[0])) * (right - left);
    const y = (value) => floor - ((value - low) / (high - low)) * (floor - TOP);
    const rule = (d, opacity) => add(plot, "path", { d, stroke: "currentColor", opacity });

    plot.replaceChildren();
    for (const level of levels) {
      rule(`M${left} ${y(level)}H${right}`, level === 0 ? 0.6 : 0.15);
      add(plot, "text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, format(level, output, true));
    }
    for (const tick of ticks(xs[0], xs.at(-1), right - left < 350 ? 4 : 8)) {
      rule(`M${x(tick)} ${floor}v5`, 0.6);
      add(plot, "text", { x: x(tick), y: floor + 19, "text-anchor": "middle" }, format(tick, sliders[0], true));
    }
    add(plot, "text", { x: (right + RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, sliders[0].label);
    rule(`M${x(xs[stops[0]])} ${TOP}V${floor}`, 0.5);
    for (const [name, level] of Object.entries(output.thresholds)) {
      add(plot, "path", {
        class: "threshold", d: `M${left} ${y(level)}H${right}`, stroke: "currentColor",
        "stroke-width": 1.5, "stroke-dasharray": "4 3",
      });
      add(plot, "text", { x: left + 6, y: y(level) - 5 }, name);
    }
    curves.forEach((curve, index) => {
      const defined = (along) => Number.isFinite(rows[along]?.[index]);
      const d = xs.map((value, along) =>
        defined(along) ? `${defined(along - 1) ? "L" : "M"}${x(value)} ${y(rows[along][index])}` : "");
      add(plot, "path", { d: d.join(""), ...stroke(index) });
      if (defined(stops[0]))
        add(plot, "circle", { cx: x(xs[stops[0]]), cy: y(rows[stops[0]][index]), r: 5, fill: curve.colour });
    });
  }
  draw();
  new ResizeObserver(draw).observe(root.firstChild);
}
