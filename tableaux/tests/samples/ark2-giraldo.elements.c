/* The table, entry by entry. */
#define ROOT sqrt(2.0)
B = ARKodeButcherTable_Alloc(3, SUNTRUE);
B->A[1][0] = RCONST(2.0) - ROOT;
B->A[2][0] = RCONST(1.0) - (RCONST(3.0) + RCONST(2.0) * ROOT) / RCONST(6.0);
B->A[2][1] = (RCONST(3.0) + RCONST(2.0) * ROOT) /
             RCONST(6.0);
B->b[0] = 1.0 / (2.0 * ROOT);  B->b[1] = 1.0 / (2.0 * ROOT);  B->b[2] = 1.0 - 1.0 / ROOT;
B->d[0] = (4.0 - ROOT) / 8.0;  B->d[1] = (4.0 - ROOT) / 8.0;  B->d[2] = 1.0 / (2.0 * ROOT);
B = ARKodeButcherTable_Alloc(3, SUNTRUE);  // the second
B->A[1][0] = 1.0 - 1.0 / ROOT;    B->A[1][1] = 1.0 - 1.0 / ROOT;
B->A[2][0] = 1.0 / (2.0 * ROOT);  B->A[2][1] = 1.0 / (2.0 * ROOT);  B->A[2][2] = 1.0 - 1.0 / ROOT;
B->b[0] = 1.0 / (2.0 * ROOT);  B->b[1] = 1.0 / (2.0 * ROOT);  B->b[2] = 1.0 - 1.0 / ROOT;
B->d[0] = (4.0 - ROOT) / 8.0;  B->d[1] = (4.0 - ROOT) / 8.0;  B->d[2] = 1.0 / (2.0 * ROOT);
