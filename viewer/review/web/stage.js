// The 3D view: trame's vtk.js components, under a sheet that takes the mouse and holds the labels.

const FLIGHT = 450; // ms
const CLICK = 4; // px; a pointer that moves further is dragging

const Layer = {
  props: ["layer"],
  setup(props) {
    const cells = computed(() => {
      const { cells, corners } = props.layer;
      const counted = new Uint32Array(cells.length + cells.length / corners);
      for (let i = 0, next = 0; i < cells.length; i++) {
        if (i % corners === 0) counted[next++] = corners;
        counted[next++] = cells[i];
      }
      return corners === 2 ? { lines: counted } : { polys: counted };
    });
    const property = computed(() => {
      const { colour, corners, opacity = 1, width = 1 } = props.layer;
      const color = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16) / 255);
      const light = corners === 2 || opacity < 1 ? { lighting: false } : { ambient: 0.68, diffuse: 0.38 };
      return { color, opacity, lineWidth: width * window.devicePixelRatio, ...light };
    });
    return { cells, property };
  },
  template: `
    <vtk-geometry-representation :property="property">
      <vtk-polydata :points="layer.points" v-bind="cells" />
    </vtk-geometry-representation>`,
};

const layerKeys = new WeakMap();
let layersMade = 0;

function keyOf(layer) {
  if (!layerKeys.has(layer)) layerKeys.set(layer, layersMade++);
  return layerKeys.get(layer);
}

const Stage = {
  components: { Layer },
  props: ["layers", "pins", "start", "aspect"],
  emits: ["pick"],
  setup(props, { emit }) {
    const view = ref(null);
    const sheet = ref(null);
    const camera = shallowRef(props.start);
    const size = shallowRef({ width: 1, height: 1 });
    const lens = computed(() => lensOf(camera.value, size.value, props.aspect));
    const aim = () => view.value?.setCamera(lens.value.vtk);
    const measure = () => sheet.value && (size.value = sheet.value.getBoundingClientRect());
    watch(lens, aim);
    onMounted(measure);
    // The view resets its camera 100 ms after it is mounted. A large model is drawn once, after that.
    const settled = ref(false);
    onMounted(() => setTimeout(() => (settled.value = true), 120));

    let flight = 0;
    function flyTo(goal) {
      cancelAnimationFrame(flight);
      const [from, began] = [camera.value, performance.now()];
      const step = () => {
        const time = Math.min((performance.now() - began) / FLIGHT, 1);
        camera.value = between(from, goal, time * time * (3 - 2 * time));
        if (time < 1) flight = requestAnimationFrame(step);
      };
      step();
    }

    let drag = null;
    const pointer = {
      pointerdown(event) {
        sheet.value.setPointerCapture(event.pointerId);
        drag = { x: event.clientX, y: event.clientY, travel: 0, pans: event.button !== 0 || event.shiftKey };
      },
      pointermove(event) {
        if (!drag) return;
        const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
        drag = { ...drag, x: event.clientX, y: event.clientY, travel: drag.travel + Math.hypot(dx, dy) };
        if (drag.travel <= CLICK) return;
        cancelAnimationFrame(flight);
        camera.value = drag.pans ? lens.value.panned(dx, dy) : orbited(camera.value, dx, dy);
      },
      pointerup(event) {
        if (drag && drag.travel <= CLICK && event.button === 0) {
          emit("pick", lens.value.position, lens.value.ray(event.offsetX, event.offsetY));
        }
        drag = null;
      },
      pointercancel: () => (drag = null),
      contextmenu: (event) => event.preventDefault(),
      wheel(event) {
        event.preventDefault();
        cancelAnimationFrame(flight);
        const notches = Math.max(-2, Math.min(2, event.deltaY / (event.deltaMode ? 3 : 100)));
        camera.value = lens.value.zoomed(event.offsetX, event.offsetY, 1.2 ** notches);
      },
    };

    const labels = computed(() =>
      props.pins.map((pin) => ({ text: pin.text, ...lens.value.project(pin.point) })).filter((pin) => "x" in pin),
    );
    const flyAround = (ball) => flyTo(around(camera.value, ball));
    const fixed = { white: [1, 1, 1], none: [] };
    return { view, sheet, settled, aim, measure, pointer, labels, keyOf, flyTo, flyAround, ...fixed };
  },
  template: `
    <div class="stage">
      <vtk-view ref="view" :background="white" :interactorSettings="none" @resetCamera="aim" @resize="measure">
        <Layer v-for="layer in settled ? layers : none" :key="keyOf(layer)" :layer="layer" />
      </vtk-view>
      <div ref="sheet" class="sheet" v-on="pointer">
        <span v-for="pin in labels" class="pin" :style="{ left: pin.x + 'px', top: pin.y + 'px' }">{{ pin.text }}</span>
      </div>
    </div>`,
};
