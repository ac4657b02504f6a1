// What the reviewer has chosen, and what follows from it.

function useFilter(model) {
  const filter = reactive({ status: "", role: "", rule: "", text: "", hide: false });
  const matches = computed(() => {
    const text = filter.text.trim().toLowerCase();
    return model.elements.map((element) => {
      // With a rule chosen, the status meant is that rule's.
      const outcome = filter.rule ? element.checks[filter.rule]?.[0] : element.outcome;
      return (
        outcome !== undefined &&
        (!filter.status || outcome === filter.status) &&
        (!filter.role || element.role === filter.role) &&
        (!text || `${element.name} ${element.tag} ${element.id}`.toLowerCase().includes(text))
      );
    });
  });
  const listed = computed(() => {
    const place = (i) => (filter.rule ? -model.elements[i].checks[filter.rule][2] : model.elements[i].rank);
    return [...model.elements.keys()].filter((i) => matches.value[i]).sort((a, b) => place(a) - place(b));
  });
  const roles = [...new Set(model.elements.map((element) => element.role))].sort();
  return { filter, matches, listed, roles };
}

function useIssues(source, first) {
  const issues = shallowRef(first);
  const drafts = new Map();
  function draftOf(topic) {
    if (!drafts.has(topic.guid)) drafts.set(topic.guid, reactive({ comment: "", status: "" }));
    return drafts.get(topic.guid);
  }
  /** Gives what went wrong, if anything did. The draft is then kept. */
  async function saveDraft(topic, author) {
    const draft = draftOf(topic);
    try {
      const error = await source.reply(topic.guid, author, draft.comment, draft.status);
      if (error) return error;
      issues.value = await unpack(await source.part("issues"));
    } catch {
      return "Not saved: ifccheck view is no longer answering.";
    }
    Object.assign(draft, { comment: "", status: "" });
    return "";
  }
  window.addEventListener("beforeunload", (event) => {
    if ([...drafts.values()].some((draft) => draft.comment.trim() || draft.status)) event.preventDefault();
  });
  return { issues, draftOf, saveDraft, canSave: Boolean(source.reply) };
}

/** The part that `name` names, or null until it has arrived. */
function usePart(read, name) {
  const arrived = shallowRef({});
  const fetchPart = async (wanted) => {
    const part = wanted && (await read(wanted));
    if (wanted === name()) arrived.value = { name: wanted, part };
  };
  watch(name, fetchPart, { immediate: true });
  return computed(() => (name() && arrived.value.name === name() ? arrived.value.part : null));
}

function useSelection(model, read, issues, stage, filter) {
  const numbers = new Map(model.elements.map((element, i) => [element.id, i]));
  const picked = ref(null);
  const guid = ref(null);
  const finding = shallowRef(null);
  const isolated = ref(false);
  const rule = ref("");
  const element = computed(() => model.elements[picked.value]);
  const topic = computed(() => issues.value.topics.find((topic) => topic.guid === guid.value));
  const chunk = usePart(read, () => element.value && `details-${Math.floor(picked.value / model.detailsPerPart)}`);
  const details = computed(() => chunk.value?.[picked.value % model.detailsPerPart]);
  watch(details, (found) => (rule.value = filter.rule || found?.checks[0]?.rule || ""));

  /** The elements that stand out while the rest fade, or null. */
  const focus = computed(() => {
    const ids = topic.value?.selected ?? finding.value?.global_ids;
    const named = ids?.map((id) => numbers.get(id)).filter((i) => i !== undefined);
    return named?.length ? named : isolated.value ? [picked.value] : null;
  });

  function clear() {
    picked.value = guid.value = finding.value = null;
    isolated.value = false;
  }
  function showElement(index, zoom) {
    const ball = zoom && extent(model, [index]);
    picked.value = index;
    isolated.value = Boolean(ball);
    if (ball) stage.value?.flyAround(ball);
  }
  function showTopic(chosen) {
    clear();
    guid.value = chosen.guid;
    const ball = extent(model, focus.value ?? []);
    if (chosen.camera) stage.value?.flyTo(fromViewpoint(chosen.camera, ball?.centre ?? [0, 0, 0]));
    else if (ball) stage.value?.flyAround(ball);
  }
  function showFinding(chosen) {
    clear();
    finding.value = chosen;
    const ball = chosen.point ? { centre: chosen.point, radius: 2 } : extent(model, focus.value ?? []);
    if (ball) stage.value?.flyAround(ball);
  }
  return {
    ...{ picked, element, details, rule, topic, finding, focus, isolated, clear, showElement, showTopic, showFinding },
    check: computed(() => details.value?.checks.find((check) => check.rule === rule.value)),
    topicsOfElement: computed(() => issues.value.topics.filter((t) => t.selected.includes(element.value?.id))),
    back: () => (element.value ? showElement(null, false) : clear()),
  };
}

function useDrawing(model, read, look, { filter, matches }, { picked, focus, check, finding }) {
  const rebuilt = usePart(read, () => look.rebuilt && "rebuilt");
  const loadCase = usePart(read, () => look.case !== null && `case-${model.cases.indexOf(look.case)}`);
  const seeThrough = computed(() => look.rebuilt || look.case !== null);
  const wanted = computed(() => {
    const chosen = focus.value && new Set(focus.value);
    return chosen ? model.elements.map((_, i) => chosen.has(i)) : matches.value;
  });
  const solids = computed(() => {
    const solid = wanted.value.map((is) => is && !seeThrough.value);
    const faint = solid.map((is, i) => !is && (wanted.value[i] || !filter.hide));
    return solidLayers(model, look.colouring, solid, faint);
  });
  const diagram = computed(() => {
    const height = model.diagramHeight * 2 ** look.size;
    return loadCase.value && diagramOf(model, loadCase.value, look.quantity, wanted.value, height);
  });
  const overlay = computed(() => [
    ...(rebuilt.value ?? (diagram.value ? model.supportLayers : [])),
    ...(diagram.value?.layers ?? []),
  ]);
  const marks = computed(() => [
    edgesOf(model, { [picked.value]: true }, { colour: "#000000", width: 2.5 }),
    loadArrows(model, diagram.value ? [] : (check.value?.loads ?? []), model.diagramHeight),
  ]);
  const filled = (layers) => layers.filter((layer) => layer.cells.length);
  const legend = computed(() => {
    const swatches = model.legends[look.colouring].map((swatch, index) => ({
      ...swatch,
      count: model.elements.filter((element) => element.swatch[look.colouring] === index).length,
    }));
    const drawn = filled([...overlay.value, ...marks.value]).filter((layer) => layer.label);
    const keys = drawn.map((layer) => ({ ...layer, optional: Boolean(rebuilt.value?.includes(layer)) }));
    return [...(seeThrough.value ? [] : swatches.filter((swatch) => swatch.count)), ...keys];
  });
  const pins = computed(() => [
    ...(diagram.value?.pins ?? []),
    ...(loadCase.value && look.reactions ? reactionPins(model, loadCase.value) : []),
    ...(check.value?.point && !diagram.value ? [{ point: check.value.point, text: check.value.ratio }] : []),
    ...(finding.value?.point ? [{ point: finding.value.point, text: finding.value.kind.replaceAll("_", " ") }] : []),
  ]);
  const isOn = (layer) => !(look.rebuilt && look.off[layer.label]);
  const layers = computed(() => filled([...solids.value, ...overlay.value.filter(isOn), ...marks.value]));
  return { layers, pins, legend, wanted, caption: computed(() => diagram.value?.caption) };
}
