/* Two methods whose arrays do not show what they mean. */
void williamson(void) {
  const double table[2][3] = {{0, -5.0 / 9, -153.0 / 128}, {1.0 / 3, 15.0 / 16, 8.0 / 15}};
  run_two_registers(table);
}

void convex(void) {
  const double keep[3] = {0, 3.0 / 4, 1.0 / 3};
  run_convex(keep);
}
