// Reading what parts.py packs, and the little vector algebra that the page needs.

const { computed, inject, onMounted, provide, reactive, ref, shallowRef, watch } = Vue;

function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

async function unpack(packed) {
  const stream = new Blob([decode(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const data = await new Response(stream).json();
  for (const holder of [data, data.supportLayers ?? []].flat()) {
    for (const [key, value] of Object.entries(holder)) {
      if (value?.typed) holder[key] = new window[value.typed](decode(value.bytes).buffer);
    }
  }
  return data;
}

/** Parts never change, so each is fetched once. */
function partReader(source) {
  const parts = new Map();
  return async (name) => {
    if (!parts.has(name)) parts.set(name, await unpack(await source.part(name)));
    return parts.get(name);
  };
}

const at = (array, i) => [array[3 * i], array[3 * i + 1], array[3 * i + 2]];
const add = (a, b, k = 1) => [a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2]];
const minus = (a, b) => add(a, b, -1);
const times = (a, k) => [k * a[0], k * a[1], k * a[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const norm = (a) => Math.hypot(...a);
const unit = (a) => times(a, 1 / norm(a));
const mix = (a, b, share) => add(a, minus(b, a), share);
const UP = [0, 0, 1];

const figure = (value, decimals = 1) =>
  (Number(value.toFixed(decimals)) + 0).toLocaleString("en", { minimumFractionDigits: decimals });

/** A layer of lines, from a flat list of their end points. */
function lines(ends, colour, label = "", width = 2) {
  const cells = Uint32Array.from(ends, (_, i) => i);
  return { points: Float32Array.from(ends.flat()), cells, corners: 2, colour, label, width };
}
