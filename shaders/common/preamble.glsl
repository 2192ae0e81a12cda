// The start of every stage, after its macros.

#ifdef GL_ARB_shading_language_packing
#extension GL_ARB_shading_language_packing : enable
#endif
#ifdef FRAGMENT
#ifdef FINE_DERIVATIVES
#extension GL_ARB_derivative_control : enable
#endif
#ifdef LATE_DEPTH
#extension GL_ARB_shader_stencil_export : enable
#endif
#endif

// All that a shader is told comes in rows of four floats: the `uniforms` of uniforms.inc, and its own `numbers`.
#ifndef UNIFORM_TABLE
uniform vec4 uniforms[UNIFORM_ROWS];
uniform vec4 numbers[NUMBER_ROWS];
#define ROW(array, index) array[index]
#endif
