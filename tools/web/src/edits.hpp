// The edits of a text that may carry out a suggested change. Only reading one shows that it does.
#pragma once

#include <functional>

#include "imexlab/check.hpp"
#include "spelling.hpp"

namespace imexlab::web {

/// Offers texts in which one number is changed, the likeliest first, until `accepts` takes one.
void for_each_edit(const std::string& text, const Notation& notation, const Suspect& suspect,
                   const std::function<bool(std::string)>& accepts);

}  // namespace imexlab::web
