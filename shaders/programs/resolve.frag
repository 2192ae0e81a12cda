// Brings samples into the picture: all four at once, or those of one jittered pass.

out vec4 result;

#ifdef MULTISAMPLED
uniform sampler2DMS samples;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  result = u_sample_weight * (texelFetch(samples, pixel, 0) + texelFetch(samples, pixel, 1) +
                     (texelFetch(samples, pixel, 2) + texelFetch(samples, pixel, 3)));
}
#else
uniform sampler2D samples;

void main() {
  result = u_sample_weight * texelFetch(samples, ivec2(gl_FragCoord.xy), 0);
}
#endif
