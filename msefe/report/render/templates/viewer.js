// The field viewer. It fills each triangle pixel by pixel, which gives true contours and the element under the pointer.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("fields").textContent);
  const canvas = byId("view"), pen = canvas.getContext("2d", { willReadFrequently: true });
  const HINT = "Point at the section to read its values.";
  let stage, field, view, picked, values, drag, moved = false;

  const decode = (text, Type) => new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const unpack = (packed) => Float32Array.from(decode(packed.data, Uint16Array), (n) => packed.low + n * packed.step);

  function loaded(raw) {
    const Index = raw.wide ? Uint32Array : Uint16Array;
    raw.loaded ??= {
      ...raw,
      xy: decode(raw.xy, Float32Array),
      triangles: decode(raw.triangles, Index),
      material: decode(raw.material, Uint16Array),
      u: ["displacement_x", "displacement_y"].map((name) => unpack(raw.fields[name].values)),
      layers: raw.layers.map((layer) => ({
        ...layer, xy: decode(layer.xy, Float32Array), nodes: decode(layer.nodes, Index), force: unpack(layer.force),
        step: layer.force.step,
      })),
    };
    return raw.loaded;
  }

  // A value to three figures, and no finer than it was stored.
  function shown(value, step) {
    const grain = step > 0 ? 10 ** Math.ceil(Math.log10(step)) : 0;
    return String(Number((grain ? Math.round(value / grain) * grain : value).toPrecision(3)) + 0);
  }

  const times = () => Number(byId("warp").value) * stage.warp;
  const pixelsPerUnit = () => canvas.width / view.width;
  const toPixels = (x, y) => [
    (x - view.x) * pixelsPerUnit() + canvas.width / 2, (view.y - y) * pixelsPerUnit() + canvas.height / 2];
  const toModel = (px, py) => [
    view.x + (px - canvas.width / 2) / pixelsPerUnit(), view.y - (py - canvas.height / 2) / pixelsPerUnit()];

  // The pixels of points that move with `nodes`; without `nodes`, the points are the nodes.
  function placed(xy, nodes) {
    const scale = times() * stage.toLength, points = [];
    for (let i = 0; i < xy.length / 2; i++) {
      const node = nodes ? nodes[i] : i;
      points.push(toPixels(xy[2 * i] + scale * stage.u[0][node], xy[2 * i + 1] + scale * stage.u[1][node]));
    }
    return points;
  }

  function fill(points) {
    const { width, height } = canvas, image = pen.createImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer).fill(0xffffffff), nodal = unpack(field.values);
    const colours = field.colours.map((hex) => {
      const rgb = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
      return new Uint32Array(Uint8Array.of(...rgb, 255).buffer)[0];
    });
    const low = field.edges[0], band = field.edges[1] - low;
    picked = new Int32Array(width * height).fill(-1);
    values = new Float32Array(width * height);
    for (let e = 0; e < stage.material.length; e++) {
      const corners = [0, 1, 2].map((k) => stage.triangles[3 * e + k]);
      const [[ax, ay], [bx, by], [cx, cy]] = corners.map((node) => points[node]);
      const [va, vb, vc] = corners.map((node) => nodal[field.onNodes ? node : e]);
      const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
      const left = Math.max(0, Math.floor(Math.min(ax, bx, cx))), right = Math.min(width - 1, Math.max(ax, bx, cx));
      const top = Math.max(0, Math.floor(Math.min(ay, by, cy))), bottom = Math.min(height - 1, Math.max(ay, by, cy));
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const dx = x + 0.5 - ax, dy = y + 0.5 - ay;
          const b = (dx * (cy - ay) - (cx - ax) * dy) / area, c = ((bx - ax) * dy - dx * (by - ay)) / area;
          if (!(b >= -1e-6 && c >= -1e-6 && b + c <= 1 + 1e-6)) continue;
          const at = y * width + x, value = va + b * (vb - va) + c * (vc - va);
          picked[at] = e;
          values[at] = value;
          pixels[at] = colours[Math.max(0, Math.min(colours.length - 1, Math.floor((value - low) / band)))];
        }
      }
    }
    pen.putImageData(image, 0, 0);
  }

  function stroke(lines, colour, width, dash = []) {
    pen.beginPath();
    for (const line of lines) line.forEach(([x, y], i) => (i ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    pen.setLineDash(dash.map((length) => length * width * devicePixelRatio));
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * devicePixelRatio });
    pen.stroke();
  }

  // The sides of the mesh, each once, with the materials on its two hands.
  function sides() {
    if (stage.sides) return stage.sides;
    const found = new Map(), count = stage.xy.length / 2;
    stage.triangles.forEach((a, i) => {
      const b = stage.triangles[i % 3 === 2 ? i - 2 : i + 1], key = Math.min(a, b) * count + Math.max(a, b);
      if (!found.has(key)) found.set(key, { a, b, materials: [] });
      found.get(key).materials.push(stage.material[Math.floor(i / 3)]);
    });
    return (stage.sides = [...found.values()]);
  }

  function label(text, x, y) {
    pen.font = `${12 * devicePixelRatio}px sans-serif`;
    pen.fillStyle = "#1c2430";
    pen.fillText(text, x * devicePixelRatio, y * devicePixelRatio);
  }

  function drawKey() {
    const line = (x0, x1, y) => [[[x0, y], [x1, y]].map((point) => point.map((n) => n * devicePixelRatio))];
    const length = 10 ** Math.floor(Math.log10(view.width / 4)), end = 12 + length * pixelsPerUnit() / devicePixelRatio;
    const slips = byId("show-slips").checked ? stage.slips : [];
    pen.fillStyle = "rgba(255, 255, 255, 0.8)";
    const box = [0, 0, Math.max(end + 55, slips.length ? 200 : 0), 28 + 18 * slips.length];
    pen.fillRect(...box.map((n) => n * devicePixelRatio));
    stroke(line(12, end, 15), "#1c2430", 3);
    label(`${Number(length.toPrecision(1))} ${data.length}`, end + 6, 19);
    slips.forEach((slip, i) => {
      stroke(line(12, 44, 34 + 18 * i), slip.colour, 2, slip.dash);
      label(slip.label, 50, 38 + 18 * i);
    });
  }

  function draw() {
    const box = canvas.getBoundingClientRect();
    if (!box.width) return;
    canvas.width = Math.round(box.width * devicePixelRatio);
    canvas.height = Math.round(box.height * devicePixelRatio);
    if (!moved) {
      const [left, right, bottom, top] = stage.window;
      const width = Math.max(right - left, (top - bottom) * box.width / box.height);
      view = { x: (left + right) / 2, y: (bottom + top) / 2, width };
    }
    const points = placed(stage.xy), asLine = (side) => [points[side.a], points[side.b]];
    fill(points);
    if (byId("show-mesh").checked) stroke(sides().map(asLine), "rgba(28, 36, 48, 0.45)", 0.5);
    stroke(sides().filter((side) => side.materials[0] !== side.materials[1]).map(asLine), "#5b6575", 0.8);
    if (byId("show-layers").checked) stroke(stage.layers.map((layer) => placed(layer.xy, layer.nodes)), "#1c2430", 1.3);
    if (byId("show-slips").checked) {
      const lines = stage.slips.map((slip) => slip.xy.map(([x, y]) => toPixels(x, y)));
      stroke(lines, "#fff", 4);
      stage.slips.forEach((slip, i) => stroke([lines[i]], slip.colour, 2, slip.dash));
    }
    drawKey();
    byId("times").textContent = !times() ? "none" : stage.mechanism ? "shape" : `× ${Number(times().toPrecision(3))}`;
  }

  function chooseField() {
    field = stage.fields[byId("field").value];
    byId("bands").replaceChildren(...field.ticks.map((tick, i) => {
      const band = document.createElement("span");
      band.style.background = field.colours[i] ?? "none";
      band.appendChild(document.createElement("b")).textContent = tick;
      return band;
    }));
    byId("readout").textContent = HINT;
    draw();
  }

  function chooseStage(index) {
    const before = stage;
    stage = loaded(data.stages[index]);
    byId("show-slips").disabled = !stage.slips.length;
    byId("stage").value = byId("slider").value = index;
    const same = before?.mechanism === stage.mechanism && byId("field").value in stage.fields;
    const usual = stage.mechanism && stage.fields.plastic_shear ? "plastic_shear" : "displacement";
    const wanted = same ? byId("field").value : usual;
    byId("field").replaceChildren(...Object.entries(stage.fields).map(([name, each]) => new Option(each.label, name)));
    byId("field").value = wanted;
    chooseField();
  }

  function pointer(event) {
    const box = canvas.getBoundingClientRect();
    return [(event.clientX - box.left) * canvas.width / box.width, (event.clientY - box.top) * canvas.height / box.height];
  }

  function nearLayer(px, py) {
    for (const layer of byId("show-layers").checked ? stage.layers : []) {
      const points = placed(layer.xy, layer.nodes);
      for (let i = 1; i < points.length; i++) {
        const [ax, ay] = points[i - 1], dx = points[i][0] - ax, dy = points[i][1] - ay;
        const t = ((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy);
        if (t >= 0 && t <= 1 && Math.hypot(ax + t * dx - px, ay + t * dy - py) < 4 * devicePixelRatio) {
          const force = layer.force[i - 1] + t * (layer.force[i] - layer.force[i - 1]);
          return `; level ${layer.level}: ${shown(force, layer.step)} ${data.force}`;
        }
      }
    }
    return "";
  }

  function read(px, py) {
    const at = Math.floor(py) * canvas.width + Math.floor(px), element = picked[at] ?? -1;
    if (element < 0) return HINT;
    const [x, y] = toModel(px, py).map((length) => `${length.toFixed(2)} ${data.length}`);
    const soil = data.materials[stage.material[element]];
    return `${field.label}: ${shown(values[at], field.values.step)} in ${soil}, at x = ${x}, y = ${y}${nearLayer(px, py)}`;
  }

  function zoom(by, [px, py] = [canvas.width / 2, canvas.height / 2]) {
    const [x, y] = toModel(px, py), whole = stage.window[1] - stage.window[0];
    const width = Math.max(whole / 500, Math.min(20 * whole, view.width / by)), share = width / view.width;
    view = { x: x + (view.x - x) * share, y: y + (view.y - y) * share, width };
    moved = true;
    draw();
  }

  byId("stage").append(...data.stages.map((each, i) => new Option(each.name, i)));
  byId("slider").max = data.stages.length - 1;
  for (const id of ["stage", "slider"]) byId(id).oninput = byId(id).onchange = () => chooseStage(Number(byId(id).value));
  byId("field").onchange = chooseField;
  for (const id of ["warp", "show-mesh", "show-layers", "show-slips"]) byId(id).oninput = byId(id).onchange = draw;
  byId("zoom-in").onclick = () => zoom(1.5);
  byId("zoom-out").onclick = () => zoom(1 / 1.5);
  byId("fit").onclick = () => { moved = false; draw(); };
  canvas.ondblclick = (event) => zoom(2, pointer(event));
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, pointer(event));
  }, { passive: false });
  canvas.onpointerdown = (event) => { drag = toModel(...pointer(event)); };
  canvas.onpointerup = canvas.onpointerleave = () => { drag = null; };
  canvas.onpointermove = (event) => {
    const at = pointer(event);
    if (drag) {
      const [x, y] = toModel(...at);
      view = { ...view, x: view.x + drag[0] - x, y: view.y + drag[1] - y };
      moved = true;
      draw();
    }
    byId("readout").textContent = read(...at);
  };
  addEventListener("resize", draw);
  chooseStage(data.first);
})();
