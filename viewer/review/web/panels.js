// The side panel. Whatever comes from the model is bound as text, never as HTML.

const PAGE = 100; // rows
const useReview = () => ({ r: inject("review") });

const Facts = {
  props: ["facts"],
  template: `<dl><template v-for="[label, value] in facts"><dt>{{ label }}</dt><dd>{{ value }}</dd></template></dl>`,
};

const ElementRows = {
  props: ["indexes", "rule"],
  setup(props) {
    const limit = ref(PAGE);
    watch(() => props.indexes, () => (limit.value = PAGE));
    return { ...useReview(), limit, PAGE };
  },
  template: `
    <button v-for="i in indexes.slice(0, limit)" class="row element" @click="r.showElement(i, true)">
      <i class="swatch" :style="{ background: r.swatchOf(i).colour }" :title="r.swatchOf(i).label"></i>
      <span class="grow"><b>{{ r.model.elements[i].name }}</b>
        <small>{{ r.model.elements[i].role }} · {{ r.swatchOf(i, "status").label }}</small></span>
      <span class="ratio">{{ rule ? r.model.elements[i].checks[rule][1] : r.model.elements[i].ratio }}</span>
    </button>
    <button v-if="indexes.length > limit" class="row link" @click="limit += 5 * PAGE">
      Show more ({{ indexes.length - limit }} left)</button>`,
};

const ElementPanel = {
  components: { Facts },
  setup: useReview,
  template: `
    <article class="detail" v-if="r.details">
      <h2>{{ r.element.name }}</h2>
      <p class="line">
        <i class="swatch" :style="{ background: r.swatchOf(r.picked, 'status').colour }"></i>
        <b>{{ r.swatchOf(r.picked, "status").label }}</b>
        <span class="grow muted">{{ r.element.role }}</span>
        <button @click="r.showElement(r.picked, true)">Zoom to</button>
      </p>
      <Facts :facts="r.details.facts" />
      <button v-for="topic in r.topicsOfElement" class="row link" @click="r.showTopic(topic)">{{ topic.title }}</button>
      <h3>Checks</h3>
      <p v-if="!r.details.checks.length" class="muted">No rule was applied to this element.</p>
      <section v-for="check in r.details.checks" class="check">
        <button class="row" :aria-expanded="r.rule === check.rule" @click="r.rule = r.rule === check.rule ? '' : check.rule">
          <span class="grow"><b>{{ check.title }}</b><small>{{ check.rule }}</small></span>
          <span class="ratio">{{ check.ratio }}</span>
          <span class="badge" :class="check.outcome">{{ r.model.outcomes[check.outcome] }}</span>
        </button>
        <div v-if="r.rule === check.rule" class="working">
          <p v-if="check.message">{{ check.message }}</p>
          <Facts :facts="check.facts" />
          <pre v-if="check.example">{{ check.example }}</pre>
          <table v-if="check.steps.length" class="steps">
            <tr v-for="[symbol, formula, value, note] in check.steps">
              <td><var>{{ symbol }}</var><span v-if="formula"> = {{ formula }}</span><small v-if="note">{{ note }}</small></td>
              <td class="number">{{ value }}</td>
            </tr>
          </table>
          <ul v-if="check.assumptions.length" class="muted"><li v-for="text in check.assumptions">{{ text }}</li></ul>
        </div>
      </section>
      <template v-if="r.details.forces.length">
        <h3>Unfactored forces</h3>
        <table class="forces">
          <tr><th>Case</th><th>N, kN</th><th>V, kN</th><th>M, kN·m</th></tr>
          <tr v-for="row in r.details.forces"><td v-for="cell in row">{{ cell }}</td></tr>
        </table>
      </template>
    </article>`,
};

/** Browsers may refuse storage to a page opened from a file. */
function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(key, value);
    return localStorage.getItem(key) ?? "";
  } catch {
    return "";
  }
}

const TopicPanel = {
  components: { ElementRows },
  setup() {
    const { r } = useReview();
    const author = ref(remembered("ifccheck-author"));
    const outcome = ref(null);
    const saving = ref(false);
    const draft = r.draftOf(r.topic);
    async function save() {
      saving.value = true;
      remembered("ifccheck-author", author.value);
      const error = await r.saveDraft(r.topic, author.value);
      outcome.value = { error, text: error || "Saved in issues.bcf. Give that file to the next check with --bcf." };
      saving.value = false;
    }
    const day = (date) => date.replace("T", " ").replace(/:\d\d(\.\d+)?Z$/, " UTC");
    return { r, author, draft, outcome, saving, save, day };
  },
  template: `
    <article class="detail">
      <h2>{{ r.topic.title }}</h2>
      <p class="line"><span class="badge">{{ r.topic.status }}</span>
        <span class="muted">{{ [r.topic.type, r.topic.priority].filter(Boolean).join(" · ") }}</span></p>
      <p class="prose">{{ r.topic.description }}</p>
      <h3>Comments</h3>
      <p v-if="!r.topic.comments.length" class="muted">None yet.</p>
      <div v-for="comment in r.topic.comments" class="comment">
        <small><b>{{ comment.author }}</b> · {{ day(comment.date) }}</small>
        <p class="prose">{{ comment.text }}</p>
      </div>
      <form v-if="r.canSave" @submit.prevent="save">
        <textarea v-model="draft.comment" rows="3" aria-label="Comment" placeholder="Add a comment"></textarea>
        <p class="line">
          <input v-model="author" class="grow" required aria-label="Your name" placeholder="Your name or e-mail">
          <select :value="draft.status || r.topic.status" @change="draft.status = $event.target.value" aria-label="Issue status">
            <option v-for="status in r.issues.statuses">{{ status }}</option>
          </select>
          <button class="primary" :disabled="saving || !(draft.comment.trim() || draft.status)">Save BCF</button>
        </p>
        <p v-if="outcome" role="status" :class="outcome.error ? 'error' : 'muted'">{{ outcome.text }}</p>
      </form>
      <h3 v-if="r.focus">Elements</h3>
      <ElementRows v-if="r.focus" :indexes="r.focus" />
    </article>`,
};

const Panel = {
  components: { ElementPanel, ElementRows, TopicPanel },
  setup: useReview,
  template: `
    <aside>
      <nav role="tablist">
        <button v-for="(count, tab) in r.tabs" role="tab" :aria-selected="r.tab === tab" @click="r.openTab(tab)">
          {{ tab }} <span class="muted">{{ count }}</span></button>
      </nav>
      <button v-if="r.element || r.topic" class="row link" @click="r.back">← Back</button>
      <ElementPanel v-if="r.element" class="scroll" />
      <TopicPanel v-else-if="r.topic" :key="r.topic.guid" class="scroll" />
      <div v-show="!r.element && !r.topic" class="scroll">
        <template v-if="r.tab === 'Issues'">
          <p v-if="r.issues.error" class="note error">{{ r.issues.error }}</p>
          <p v-else-if="!r.issues.topics.length" class="note muted">There are no issues.</p>
          <button v-for="topic in r.issues.topics" class="row topic" :class="{ muted: topic.is_closed }" @click="r.showTopic(topic)">
            <span class="grow"><b>{{ topic.title }}</b>
              <small>{{ [topic.type, topic.priority, topic.comments.length && "Comments: " + topic.comments.length].filter(Boolean).join(" · ") }}</small></span>
            <span class="badge">{{ topic.status }}</span>
          </button>
        </template>
        <template v-else-if="r.tab === 'Elements'">
          <p v-if="!r.listed.length" class="note muted">No element matches the filters.</p>
          <ElementRows :indexes="r.listed" :rule="r.filter.rule" />
        </template>
        <template v-else>
          <p v-if="!r.model.findings.length" class="note muted">Nothing doubtful was found in the model.</p>
          <button v-for="finding in r.model.findings" class="row" @click="r.showFinding(finding)">
            <span class="grow">{{ finding.message }}<small>{{ finding.kind.replaceAll("_", " ") }}</small></span>
            <span v-if="finding.blocking" class="badge not_checked">Blocks a pass</span>
          </button>
          <div class="detail" v-for="(texts, title) in { Assumed: r.model.assumptions, 'Covered by no rule': r.model.omissions }">
            <h3 v-if="texts.length">{{ title }}</h3>
            <ul><li v-for="text in texts">{{ text }}</li></ul>
          </div>
        </template>
      </div>
    </aside>`,
};
