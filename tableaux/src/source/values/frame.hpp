// A scope while it is evaluated.
#pragma once

#include <array>
#include <unordered_map>

#include "source/values/program.hpp"

namespace imexlab::detail::source {

/// A variable or a member, such as `B->A`, that a frame has assigned.
struct Member {
  std::string name;
  Cell* cell = nullptr;
  int line = 0;
  const Cell* root = nullptr;   ///< the B of B->A
  const List* owner = nullptr;  ///< what B was then
};

/// Gives the member of an object the type that its struct declares for it.
void take_type(Cell& member, const Cell& field);

struct Frame {
  /// A `scope` only bounds declarations. Each of the others has groups of its own.
  enum class Kind { file, type, function, block, branch, scope };
  Kind kind = Kind::file;
  Frame* parent = nullptr;
  const Language* notation = nullptr;
  const Node* function = nullptr;  ///< whose frame it is
  std::string name{}, context{};
  std::string path{};  ///< the names of the frames around it and its own, with "/" between them
  int scope = 0;
  int born = 0;
  std::unordered_map<std::string, Cell*> variables{};
  std::unordered_map<std::string, Value>
      tails{};                        ///< of the arrays whose entries are its arguments
  std::vector<const Cell*> fields{};  ///< of a struct, in their order
  std::vector<Member> group{};
  std::vector<Member> carried{};  ///< its last group, once it has ended
  std::unordered_map<std::string, std::size_t> in_group{};
  std::vector<Member> arrays{};     ///< those that were given one, the latest last
  std::vector<Binding> keywords{};  ///< the named arguments of its calls
  std::unordered_map<const Cell*, std::vector<std::size_t>> shown{};  ///< by groups of inner frames
  std::vector<Value> functions{};  ///< which are evaluated when the frame ends
  std::vector<Frame*> types{}, bases{};
  std::optional<std::array<Type, 26>> implicit{};  ///< Fortran's types by the first letter
  bool imports = false;         ///< a unit of Fortran that may have any name from another file
  bool is_class = false;        ///< rather than a namespace or a module
  bool group_was_used = false;  ///< a call has taken its arrays, so the next assignment starts anew
};

}  // namespace imexlab::detail::source
