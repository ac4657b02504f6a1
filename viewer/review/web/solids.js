// The elements' solids: sorted into one layer per colour, measured and picked.

function cellsWhere(cells, owners, wanted) {
  const corners = cells.length / owners.length;
  const kept = new Uint32Array(cells.length);
  let count = 0;
  for (let i = 0; i < owners.length; i++) {
    if (wanted[owners[i]]) for (let k = 0; k < corners; k++) kept[count++] = cells[corners * i + k];
  }
  return kept.subarray(0, count);
}

function facesOf(model, wanted, look) {
  return { points: model.points, cells: cellsWhere(model.faces, model.faceOwners, wanted), corners: 3, ...look };
}

function edgesOf(model, wanted, look) {
  return { points: model.points, cells: cellsWhere(model.edges, model.edgeOwners, wanted), corners: 2, ...look };
}

/** `solid` and `faint` say of each element whether it is drawn in its colour, or see-through. */
function solidLayers(model, colouring, solid, faint) {
  const coloured = model.legends[colouring].flatMap((swatch, index) => {
    const wanted = model.elements.map((element, i) => solid[i] && element.swatch[colouring] === index);
    return [facesOf(model, wanted, { colour: swatch.colour }), edgesOf(model, wanted, { colour: swatch.edge })];
  });
  return [...coloured, facesOf(model, faint, { colour: model.style.ghost, opacity: model.style.ghostOpacity })];
}

/** The ball that holds these elements, or null if none of them has a shape. */
function extent(model, indexes) {
  const wanted = [];
  for (const index of indexes) wanted[index] = true;
  let low = [Infinity, Infinity, Infinity];
  let high = times(low, -1);
  const include = (point) => {
    low = low.map((value, k) => Math.min(value, point[k]));
    high = high.map((value, k) => Math.max(value, point[k]));
  };
  for (const vertex of new Set(cellsWhere(model.faces, model.faceOwners, wanted))) include(at(model.points, vertex));
  model.segmentOwners.forEach((owner, i) => {
    if (wanted[owner]) [0, 1].forEach((end) => include(at(model.segmentEnds, 2 * i + end)));
  });
  return low[0] <= high[0] ? { centre: mix(low, high, 0.5), radius: norm(minus(high, low)) / 2 } : null;
}

/** The first of the `wanted` elements that a ray meets, or null (Möller and Trumbore's test). */
function pick(model, origin, direction, wanted) {
  const { points, faces, faceOwners } = model;
  let nearest = Infinity;
  let found = null;
  for (let i = 0; i < faceOwners.length; i++) {
    if (!wanted[faceOwners[i]]) continue;
    const corner = at(points, faces[3 * i]);
    const first = minus(at(points, faces[3 * i + 1]), corner);
    const second = minus(at(points, faces[3 * i + 2]), corner);
    const normal = cross(direction, second);
    const scale = 1 / dot(first, normal);
    const offset = minus(origin, corner);
    const u = scale * dot(offset, normal);
    if (!(u >= 0 && u <= 1)) continue;
    const turned = cross(offset, first);
    const v = scale * dot(direction, turned);
    const distance = scale * dot(second, turned);
    if (v >= 0 && u + v <= 1 && distance > 0 && distance < nearest) [nearest, found] = [distance, faceOwners[i]];
  }
  return found;
}
