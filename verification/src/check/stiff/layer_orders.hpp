// The uniform order from each kind of data, from that of settled data and the layer's conditions.
#pragma once

#include "check/stiff/layer.hpp"
#include "imexlab/check.hpp"

namespace imexlab::detail {

/// `order` has the order of the state. `pair` has only the stages that the result depends on.
void find_orders_through_layer(const Methods<Number>& pair, const CheckResult& result,
                               UniformOrder& order);

/// How many of `layer_conditions` these orders rest on.
[[nodiscard]] int layer_conditions_behind(const UniformOrder& order);

}  // namespace imexlab::detail
