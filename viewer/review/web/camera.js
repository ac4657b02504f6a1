// A turntable camera: {target, turn, tilt, distance, spread}, where spread is tan(half the horizontal angle).
// Unlike a trackball, it never rolls the bridge over.

const STEEPEST = 1.57;

function cameraAxes({ turn, tilt }) {
  const ahead = [Math.cos(turn) * Math.cos(tilt), Math.sin(turn) * Math.cos(tilt), -Math.sin(tilt)];
  const right = [Math.sin(turn), -Math.cos(turn), 0];
  return { ahead, right, up: cross(right, ahead) };
}

const eye = (camera) => add(camera.target, cameraAxes(camera).ahead, -camera.distance);

/** From a BCF viewpoint. It will turn about the point of its line of sight nearest to `subject`. */
function fromViewpoint(viewpoint, subject) {
  const ahead = unit(viewpoint.direction);
  const level = Math.abs(ahead[2]) < 0.9999 ? ahead : times(viewpoint.up, -Math.sign(ahead[2]));
  const distance = Math.max(dot(minus(subject, viewpoint.position), ahead), 1);
  return {
    target: add(viewpoint.position, ahead, distance),
    turn: Math.atan2(level[1], level[0]),
    tilt: -Math.asin(ahead[2]),
    distance,
    spread: Math.tan((viewpoint.field_of_view * Math.PI) / 360),
  };
}

/** From the same direction, near enough for a ball to fill the view. */
function around(camera, { centre, radius }) {
  const spread = 0.3;
  return { ...camera, target: centre, spread, distance: (1.7 * Math.max(radius, 1)) / spread };
}

function between(from, to, share) {
  const swing = Math.atan2(Math.sin(to.turn - from.turn), Math.cos(to.turn - from.turn));
  const grow = (key) => from[key] * (to[key] / from[key]) ** share;
  return {
    target: mix(from.target, to.target, share),
    turn: from.turn + swing * share,
    tilt: from.tilt + (to.tilt - from.tilt) * share,
    distance: grow("distance"),
    spread: grow("spread"),
  };
}

function orbited(camera, dx, dy) {
  const tilt = Math.max(-STEEPEST, Math.min(STEEPEST, camera.tilt + dy / 200));
  return { ...camera, turn: camera.turn - dx / 200, tilt };
}

/** A camera on a screen of some size, showing at least what a picture of shape `aspect` would. */
function lensOf(camera, { width, height }, aspect) {
  const { ahead, right, up } = cameraAxes(camera);
  const focal = Math.min(width, height * aspect) / 2 / camera.spread;
  const position = eye(camera);
  const ray = (x, y) => add(add(ahead, right, (x - width / 2) / focal), up, (height / 2 - y) / focal);
  return {
    position,
    ray,
    vtk: {
      position,
      focalPoint: camera.target,
      viewUp: up,
      viewAngle: (Math.atan(height / 2 / focal) * 360) / Math.PI,
    },
    project(point) {
      const seen = minus(point, position);
      const scale = focal / dot(seen, ahead);
      return scale > 0 && { x: width / 2 + scale * dot(seen, right), y: height / 2 - scale * dot(seen, up) };
    },
    panned(dx, dy) {
      const step = camera.distance / focal;
      return { ...camera, target: add(add(camera.target, right, -dx * step), up, dy * step) };
    },
    zoomed(x, y, factor) {
      const fixed = add(position, ray(x, y), camera.distance);
      return { ...camera, target: mix(fixed, camera.target, factor), distance: camera.distance * factor };
    },
  };
}
