// The places inside a loop that is still being drawn. Each new corner costs one pass over them.

/** @typedef {{ x: number, y: number }} Corner */
/** @typedef {{ x: Float64Array, y: Float64Array }} Places */

/** Flips `odd` for each place that has this edge to its east. @param {Places} places @param {Uint8Array} odd @param {Corner} a @param {Corner} b */
function cross({ x, y }, odd, a, b) {
  const slope = (b.x - a.x) / (b.y - a.y);
  for (let row = 0; row < odd.length; row++)
    if (a.y > y[row] !== b.y > y[row] && x[row] < a.x + slope * (y[row] - a.y)) odd[row] ^= 1;
}

export class Lasso {
  /** @param {Places} places @param {Corner} start */
  constructor(places, start) {
    this.places = places;
    this.corners = [start];
    this.odd = new Uint8Array(places.x.length);
  }

  get end() {
    return this.corners[this.corners.length - 1];
  }

  /** @param {Corner} corner */
  add(corner) {
    cross(this.places, this.odd, this.end, corner);
    this.corners.push(corner);
  }

  /** 1 for each place inside, were the loop closed now. */
  inside() {
    const odd = this.odd.slice();
    cross(this.places, odd, this.end, this.corners[0]);
    return odd;
  }
}
