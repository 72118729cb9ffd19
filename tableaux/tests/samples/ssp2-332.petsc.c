const PetscReal A[3][3] = {{0, 0, 0}, {.5, 0, 0}, {.5, .5, 0}},
                At[3][3] = {{.25}, {0, .25f}, {1. / 3, 1. / 3, 1. / 3}},
                binterpt[3][2] = {{1, 2}, {3, 4}, {5, 6}};
PetscCall(TSARKIMEXRegister("x", 2, 3, &At[0][0], NULL, NULL, &A[0][0], NULL, NULL, NULL, NULL, 0, NULL, NULL));
