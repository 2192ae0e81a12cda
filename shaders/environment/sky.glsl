// Preetham, Shirley and Smits, "A Practical Analytic Model for Daylight", 1999.
// This file is compiled as C++ too; see layouts.glsl. The vectors hold the values for Y, x and y.

struct Daylight {
  vec3 a;
  vec3 b;
  vec3 c;
  vec3 d;
  vec3 e;
  vec3 zenith;  // Divided by the distribution's value there.
  vec3 sun;     // The direction towards it.
  vec3 ground;  // Linear RGB.
};

// Perez's distribution, for a direction theta from the zenith and gamma from the sun.
vec3 perez(Daylight sky, float cos_theta, float cos_gamma) {
  float gamma = atan(sqrt(max(1.0f - cos_gamma * cos_gamma, 0.0f)), cos_gamma);
  return (1.0f + sky.a * exp(sky.b / max(cos_theta, 0.01f))) *
         (1.0f + sky.c * exp(sky.d * gamma) + sky.e * cos_gamma * cos_gamma);
}

// Linear sRGB, without the sun's disc.
vec3 daylight(Daylight sky, vec3 direction) {
  vec3 Yxy = sky.zenith * perez(sky, direction.y, dot(direction, sky.sun));
  vec3 XYZ = vec3(Yxy.y, Yxy.z, 1.0f - Yxy.y - Yxy.z) * (Yxy.x / Yxy.z);
  vec3 rgb = vec3(dot(XYZ, vec3(3.2406f, -1.5372f, -0.4986f)), dot(XYZ, vec3(-0.9689f, 1.8758f, 0.0415f)),
                  dot(XYZ, vec3(0.0557f, -0.2040f, 1.0570f)));
  // The ground is far away and hazy at the horizon, so it takes over within the first few degrees below it.
  float haze = exp(min(direction.y, 0.0f) * 60.0f);
  return mix(sky.ground, max(rgb, 0.0f), haze);
}
