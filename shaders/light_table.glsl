// Rows of numbers for the lamps and their shadow maps; src/render/lighting.cpp writes them.

#ifdef LIGHT_TABLE
vec4 table_row(int row) {
  return texelFetch(LIGHT_TABLE, ivec2(row & 1023, row >> 10), 0);
}
#else
uniform vec4 light_rows[LIGHT_ROW_COUNT];

vec4 table_row(int row) {
  return light_rows[row];
}
#endif
