// Rows of numbers for the lamps and their shadow maps; src/render/shadows/lighting.cpp writes them.

#ifdef LIGHT_TABLE
vec4 table_row(int row) {
  return texelFetch(LIGHT_TABLE, ivec2(row & 1023, row >> 10), 0);
}
#else
vec4 table_row(int row) {
  return ROW(numbers, FIRST_LIGHT_ROW + row);
}
#endif
