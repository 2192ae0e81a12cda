// Simplex noise (Perlin, 2001). The gradients come from an integer hash, on which all drivers agree.

const uvec3 LATTICE_PRIMES = uvec3(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu);

uint scramble(uint h) {
  h = (h ^ (h >> 15u)) * 0x2c1b3c6du;
  return (h ^ (h >> 13u)) * 0x297a2d39u;
}

uint lattice_key(vec3 cell, uint seed) {
  uvec3 parts = uvec3(ivec3(cell)) * LATTICE_PRIMES;
  return parts.x + parts.y + parts.z + seed;
}

// See src/shading/period.hpp.
struct Period {
  mat2x3 steps;
  mat2x3 duals;
};

const Period NO_PERIOD = Period(mat2x3(0.0), mat2x3(0.0));

// The copy of a cell that lies in the first period. The test uses an off-centre point of the cell, which no
// period's border passes through.
vec3 first_copy(vec3 cell, Period period) {
  return cell - period.steps * floor((cell + vec3(0.4871, 0.5197, 0.4937)) * period.duals);
}

// Three numbers between -2^31 and 2^31, none of them 0.
vec3 random_gradient(uint key) {
  uint bits = scramble(key) | 1u;
  return vec3(ivec3(uvec3(bits, bits << 8u, bits << 16u)));
}

// Three numbers between -1 and 1.
vec3 random_vector(uint key) {
  return random_gradient(key) * (1.0 / 2147483648.0);
}

float corner_share(vec3 offset, vec3 gradient) {
  float falloff = max(0.5 - dot(offset, offset), 0.0);
  falloff *= falloff;
  return falloff * falloff * dot(gradient, offset) * inversesqrt(dot(gradient, gradient));
}

uint step_key(bvec3 step) {
  return (step.x ? LATTICE_PRIMES.x : 0u) + (step.y ? LATTICE_PRIMES.y : 0u) + (step.z ? LATTICE_PRIMES.z : 0u);
}

// The last factors are the inverses of the largest sums that unit gradients can make.
float simplex_2d(vec2 p, uint seed) {
  const float skew = 0.36602540378;
  const float unskew = 0.21132486540;
  const vec3 flat_part = vec3(1.0, 1.0, 0.0);
  vec2 cell = floor(p + (p.x + p.y) * skew);
  vec3 first = vec3(p - cell + (cell.x + cell.y) * unskew, 0.0);
  bvec3 middle = bvec3(first.x >= first.y, first.x < first.y, false);
  uint key = lattice_key(vec3(cell, 0.0), seed);
  return 99.2 * (corner_share(first, random_gradient(key) * flat_part) +
                 corner_share(first - vec3(middle) + unskew * flat_part, random_gradient(key + step_key(middle)) * flat_part) +
                 corner_share(first - (1.0 - 2.0 * unskew) * flat_part,
                              random_gradient(key + LATTICE_PRIMES.x + LATTICE_PRIMES.y) * flat_part));
}

float simplex_3d(vec3 p, uint seed) {
  vec3 cell = floor(p + (p.x + p.y + p.z) * (1.0 / 3.0));
  vec3 first = p - cell + (cell.x + cell.y + cell.z) * (1.0 / 6.0);
  // The simplex's path steps along the axes in the order of their offsets.
  bool xy = first.x >= first.y;
  bool yz = first.y >= first.z;
  bool xz = first.x >= first.z;
  bvec3 second = bvec3(xy && xz, !xy && yz, !xz && !yz);
  bvec3 third = bvec3(xy || xz, !xy || yz, !xz || !yz);
  uint key = lattice_key(cell, seed);
  return 107.6 * (corner_share(first, random_gradient(key)) +
                  corner_share(first - vec3(second) + 1.0 / 6.0, random_gradient(key + step_key(second))) +
                  corner_share(first - vec3(third) + 1.0 / 3.0, random_gradient(key + step_key(third))) +
                  corner_share(first - 0.5, random_gradient(key + step_key(bvec3(true)))));
}

// A noise's seed and origin. p is measured from a point that lies `shift` from the lattice point with `key`. Keys
// add up as points do, so noise is exact however far away that point is.
struct NoiseStart {
  uint seed;
  uint key;
  vec3 shift;
};

// Noise that fades to 0 as its features shrink below `width`.
float filtered_noise(vec3 p, float width, bool solid, NoiseStart start) {
  p += start.shift;
  uint seed = start.seed + start.key;
  return (solid ? simplex_3d(p, seed) : simplex_2d(p.xy, seed)) * (1.0 - rise(0.25, 0.9, width));
}
