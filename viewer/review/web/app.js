// The page. A source gives packed parts by name and, where there is a server, saves replies.

const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

function hasWebGL() {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return Boolean(context);
}

const Review = {
  components: { Panel, Stage },
  props: ["source", "read", "model", "issues"],
  setup({ source, read, model, issues: firstIssues }) {
    const stage = ref(null);
    const look = reactive({ ...model.look, reactions: false, size: 0, off: {} });
    const filtering = useFilter(model);
    const replying = useIssues(source, firstIssues);
    const selection = useSelection(model, read, replying.issues, stage, filtering.filter);
    const drawing = useDrawing(model, read, look, filtering, selection);
    const tab = ref(firstIssues.topics.length ? "Issues" : "Elements");
    const tabs = computed(() => ({
      Issues: replying.issues.value.topics.length,
      Elements: filtering.listed.value.length,
      Findings: model.findings.length,
    }));
    function openTab(name) {
      selection.clear();
      tab.value = name;
    }
    function onPick(origin, direction) {
      const hit = (wanted) => pick(model, origin, direction, wanted);
      const behind = selection.focus.value && !filtering.filter.hide;
      const index = hit(drawing.wanted.value) ?? (behind ? hit(filtering.matches.value) : null);
      if (index !== selection.picked.value) selection.showElement(index, false);
    }
    const { filter } = filtering;
    watch(() => [filter.status, filter.role, filter.rule, filter.text], () => openTab("Elements"));
    window.addEventListener("keydown", (event) => event.key === "Escape" && selection.back());
    document.title = `${model.title} · ifccheck`;

    const swatchOf = (i, colouring = look.colouring) => model.legends[colouring][model.elements[i].swatch[colouring]];
    const r = Vue.proxyRefs({ model, tab, tabs, openTab, swatchOf, ...filtering, ...replying, ...selection });
    provide("review", r);
    const named = (direction) => fromViewpoint(model.cameras[direction], [0, 0, 0]);
    function viewFrom(direction) {
      selection.isolated.value = false;
      stage.value?.flyTo(named(direction));
    }
    const start = named(look.direction);
    return { r, filter, look, stage, start, viewFrom, onPick, capitalised, canDraw: hasWebGL(), ...drawing };
  },
  template: `
    <div class="review">
      <header>
        <span class="brand">ifccheck</span>
        <h1>{{ model.title }}</h1>
        <button v-for="(label, outcome) in model.outcomes" class="badge" :class="model.coverage[outcome] && outcome"
          :aria-pressed="filter.status === outcome" @click="filter.status = filter.status === outcome ? '' : outcome">
          {{ label }} <b>{{ model.coverage[outcome] ?? 0 }}</b></button>
      </header>
      <main>
        <div class="tools">
          <label>Colour <select v-model="look.colouring" aria-label="Colour">
            <option v-for="(_, name) in model.legends" :value="name">{{ capitalised(name) }}</option></select></label>
          <label><input type="checkbox" v-model="look.rebuilt"> Rebuilt model</label>
          <label>Load case <select v-model="look.case" aria-label="Load case">
            <option :value="null">None</option>
            <option v-for="name in model.cases" :value="name">{{ name }}</option></select></label>
          <template v-if="look.case !== null">
            <select v-model="look.quantity" aria-label="Diagram">
              <option value="deflection">Deflected shape</option>
              <option v-for="(force, name) in model.forces" :value="name">{{ force.title }}</option></select>
            <input type="range" min="-3" max="3" step="0.5" v-model.lazy="look.size" aria-label="Size" title="Size">
            <label><input type="checkbox" v-model="look.reactions"> Reactions</label>
          </template>
          <span class="grow"></span>
          <span class="group">
            <button v-for="(_, name) in model.cameras" @click="viewFrom(name)">{{ capitalised(name) }}</button>
          </span>
        </div>
        <div class="tools">
          <input v-model="filter.text" type="search" aria-label="Find" placeholder="Find a name, tag or GlobalId">
          <select v-model="filter.status" aria-label="Status filter"><option value="">Any status</option>
            <option v-for="(label, outcome) in model.outcomes" :value="outcome">{{ label }}</option>
            <option value="none">No checks</option></select>
          <select v-model="filter.role" aria-label="Role filter"><option value="">Any role</option>
            <option v-for="role in r.roles">{{ role }}</option></select>
          <select v-model="filter.rule" aria-label="Rule filter"><option value="">Any rule</option>
            <option v-for="(title, rule) in model.rules" :value="rule">{{ rule }}: {{ title }}</option></select>
          <label><input type="checkbox" v-model="filter.hide"> Hide the rest</label>
        </div>
        <Stage v-if="canDraw" ref="stage" :layers="layers" :pins="pins" :start="start" :aspect="model.aspect" @pick="onPick" />
        <p v-else class="stage note error">This browser has WebGL turned off, so it cannot draw the model.</p>
        <footer class="legend">
          <b v-if="caption">{{ look.case }}: {{ caption }}</b>
          <label v-for="item in legend">
            <input v-if="item.optional" type="checkbox" :checked="!look.off[item.label]" @change="look.off[item.label] = !$event.target.checked">
            <i class="swatch" :style="{ background: item.colour }"></i>
            {{ item.label }} <span class="muted">{{ item.count }}</span></label>
        </footer>
      </main>
      <Panel />
    </div>`,
};

const Loader = {
  components: { Review },
  props: ["packed"],
  setup({ packed }) {
    const trame = inject("trame", null);
    const source = packed
      ? { part: async (name) => packed[name] }
      : { part: (name) => trame.trigger("part", [name]), reply: (...reply) => trame.trigger("reply", reply) };
    const read = partReader(source);
    const loaded = shallowRef(null);
    const message = ref("Loading the model…");
    Promise.all([read("model"), read("issues")]).then(
      ([model, issues]) => (loaded.value = { source, read, model, issues }),
      (error) => (message.value = `The model could not be loaded: ${error.message}`),
    );
    return { loaded, message };
  },
  template: `<Review v-if="loaded" v-bind="loaded" /><p v-else class="review note muted">{{ message }}</p>`,
};

window.ifccheckReview = {
  install: (app) => app.component("IfccheckReview", Loader),
  mount: (packed) => Vue.createApp(Loader, { packed }).use(window.vue_vtk).mount("#app"),
};
