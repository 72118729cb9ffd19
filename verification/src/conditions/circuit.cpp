#include "conditions/circuit.hpp"

template class imexlab::detail::CircuitValues<double>;
