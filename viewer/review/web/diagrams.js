// Diagrams of one load case, drawn as drawing/diagrams.py draws them, but scaled to the filtered elements.

const MOST_REACTIONS = 40;

function diagramOf(model, loadCase, quantity, wanted, height) {
  const axes = [];
  const unsolved = [];
  const rows = []; // of stations, one for each solved segment
  model.segmentOwners.forEach((owner, segment) => {
    if (!wanted[owner]) return;
    const ends = [at(model.segmentEnds, 2 * segment), at(model.segmentEnds, 2 * segment + 1)];
    const first = segment * loadCase.stations;
    const solved = Number.isFinite(loadCase.forces[12 * first]);
    (solved ? axes : unsolved).push(...ends);
    const station = (_, k) => ({ segment, index: first + k, point: mix(...ends, k / (loadCase.stations - 1)) });
    if (solved) rows.push(Array.from({ length: loadCase.stations }, station));
  });
  const drawn = !rows.length
    ? { layers: [], pins: [], caption: "Nothing here was solved" }
    : quantity === "deflection"
      ? deflectedShape(model, loadCase, rows, height)
      : forceDiagram(model, loadCase, rows, model.forces[quantity], height);
  drawn.layers.push(lines(axes, model.style.axis, "", 1), lines(unsolved, model.style.unsolved, "Not solved", 3));
  return drawn;
}

const chain = (points) => points.slice(1).flatMap((point, k) => [points[k], point]);
const highest = (items, value) => items.reduce((best, item) => (value(item) > value(best) ? item : best));

function deflectedShape(model, loadCase, rows, height) {
  const movement = (station) => at(loadCase.displacements, station.index);
  const worst = highest(rows.flat(), (station) => norm(movement(station)));
  const largest = norm(movement(worst));
  const scale = largest > 1e-9 ? height / largest : 1;
  const moved = (station) => add(station.point, movement(station), scale);
  const loads = Array.from({ length: loadCase.loads.length / 4 }, (_, i) => [...loadCase.loads.slice(4 * i, 4 * i + 4)]);
  const shape = lines(rows.flatMap((row) => chain(row.map(moved))), model.style.deflected, "Deflected shape");
  return {
    layers: [shape, loadArrows(model, loads, model.diagramHeight)],
    pins: [{ point: moved(worst), text: `${figure(1000 * largest, 2)} mm` }],
    caption: `Largest movement ${figure(1000 * largest, 2)} mm, drawn ${figure(scale, 0)} times larger`,
  };
}

function forceDiagram(model, loadCase, rows, force, height) {
  const least = (station) => loadCase.forces[12 * station.index + force.index];
  const greatest = (station) => loadCase.forces[12 * station.index + 6 + force.index];
  const [low, high] = [highest(rows.flat(), (station) => -least(station)), highest(rows.flat(), greatest)];
  const scale = height / Math.max(-least(low), greatest(high), model.negligibleForce);
  const layers = [];
  const pins = [];
  for (const [name, worst, value] of [
    ["positive", high, (station) => Math.max(greatest(station), 0)],
    ["negative", low, (station) => Math.min(least(station), 0)],
  ]) {
    const tip = (station) => {
      const [y, z] = [0, 1].map((axis) => at(model.segmentAxes, 2 * station.segment + axis));
      return add(station.point, add(times(y, force.side[0]), z, force.side[1]), scale * value(station));
    };
    const seen = rows.filter((row) => row.some((s) => Math.abs(scale * value(s)) > height / 500));
    layers.push(lines(seen.flatMap((row) => chain(row.map(tip))), model.style[name], force[name], 1.6));
    layers.push(lines(seen.flat().flatMap((station) => [station.point, tip(station)]), model.style[name], "", 1));
    if (seen.length) pins.push({ point: tip(worst), text: `${figure(value(worst) / 1000)} ${force.unit}` });
  }
  const range = `${figure(least(low) / 1000)} to ${figure(greatest(high) / 1000)} ${force.unit}`;
  return { layers, pins, caption: `${force.title}, ${range}, unfactored` };
}

/** Each load is [x, y, z] or [x, y, z, size]. */
function loadArrows(model, loads, height) {
  const heaviest = loads.reduce((most, load) => Math.max(most, Math.abs(load[3] ?? 1)), 1e-9);
  const barbs = [[0.05, 0, 0.15], [-0.05, 0, 0.15], [0, 0.05, 0.15], [0, -0.05, 0.15]];
  const ends = loads.flatMap(([x, y, z, size = 1]) => {
    const shaft = times(UP, 0.3 + (0.7 * Math.abs(size)) / heaviest);
    return [shaft, ...barbs].flatMap((stroke) => [[x, y, z], add([x, y, z], stroke, height)]);
  });
  return lines(ends, model.style.load, "Moving load");
}

function reactionPins(model, loadCase) {
  const supports = Array.from({ length: loadCase.reactions.length / 3 }, (_, i) => ({
    point: at(model.supportPoints, i),
    force: loadCase.reactions[3 * i + 2],
  }));
  return supports
    .filter(({ force }) => Number.isFinite(force))
    .sort((a, b) => Math.abs(b.force) - Math.abs(a.force))
    .slice(0, MOST_REACTIONS)
    .map(({ point, force }) => ({ point, text: `${force < 0 ? "↓" : "↑"} ${figure(Math.abs(force) / 1000)} kN` }));
}
