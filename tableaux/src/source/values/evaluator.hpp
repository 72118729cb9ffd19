// The evaluator. It follows every branch, unrolls short loops, and has no effect outside itself.
// A value is known only if everything that made it is modelled.
#pragma once

#include <array>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "source/names.hpp"
#include "source/values/call.hpp"
#include "source/values/frame.hpp"
#include "source/values/trace.hpp"

namespace imexlab::detail::source {

/// A group without variables, with the names of the frame or of the nearest around it that has any.
[[nodiscard]] Group group_of(const Frame& frame);
/// Whether the target is a part of the expression.
[[nodiscard]] bool mentions(const Node& node, const Node& target);
/// The variable or member of which the node is an entry, a slice or the address.
[[nodiscard]] const Node& array_in(const Node& node);
/// Adds the target of each assignment in the statement, but not of those in its functions.
void collect_targets(const Node& statement, std::vector<const Node*>& targets);
/// Whether the evaluator knows a function of this name, which is then no right-hand side.
[[nodiscard]] bool is_built_in(std::string_view function);
/// Whether a name such as `init` or `tableau` says nothing of which scheme it is.
[[nodiscard]] bool is_generic_name(std::string_view name);

class Evaluator {
 public:
  /// What is done while a scope is still alive.
  struct Observers {
    /// For each function once its surroundings are known, and for the file with no closure.
    std::function<void(const Value& function)> on_function{};
    std::function<void(const Frame& frame)> on_scope_end{};
  };

  Evaluator(Program& program, std::size_t file_size);

  void run(Observers observers);

  /// Evaluates a function on symbols, and leaves everything as it was.
  Trace trace(const Value& function, const Hypothesis& hypothesis);
  /// The same for statements in Python's notation, which see the `given` variables and those of
  /// the current scope. They start from y, t and h, and may call f, g and solve.
  Trace trace(const Node& step, const std::vector<Binding>& given);
  /// A copy of the value of an expression in Python's notation, in the current scope.
  Value value_of(const Node& expression);
  /// The function of the file that a call from the function's body means, if there is one.
  [[nodiscard]] const Node* definition_of(const Node& callee, const Value& function);
  /// The name and the context that a group would have in the function.
  [[nodiscard]] Group group_in(const Value& function);

 private:
  /// A value, and the cell that holds it if there is one.
  struct Found {
    Value value;
    Cell* cell = nullptr;
  };

  /// What one index picks, counted from 0.
  struct Index {
    enum class Kind { unknown, single, several, slice, component, key } kind = Kind::unknown;
    std::vector<int> places{};  ///< as written, for `single` and `several`
    std::optional<int> from{}, to{};
    int step = 1;
    std::string key{};  ///< of a part of a symbol; or the name of the constant that is the index
  };

  struct Indexing {
    const Node& node;
    std::vector<const Node*> nodes;
    bool writes = false;
    std::vector<Index> indices{};
    bool is_view = false;    ///< of several cells
    bool copies = false;     ///< as NumPy does for an array of indices
    std::size_t spread = 0;  ///< see `locate_entry`
  };

  /// How the statements of a function or a loop are left.
  struct Flow {
    std::string_view jump{};  ///< "break" or the like, while statements are being passed
    std::optional<Value> result{};
  };

  [[nodiscard]] bool in(Grammar grammar) const { return language_->is(grammar); }
  [[nodiscard]] bool tracing() const { return trace_ != nullptr; }
  [[nodiscard]] bool makes_groups() const { return !tracing() && language_ == &program_.language; }
  /// Takes steps from the budget for work on whole arrays, if it has them.
  bool afford(std::size_t steps);
  /// Whether enough of the budget is left for another turn of a loop, or another call.
  [[nodiscard]] bool may_go_on() const;
  [[nodiscard]] bool is_pointer(const Value& x) const {
    return in(Grammar::c) && x.is_array() && x.reference;
  }
  Value integer(long long n, int line);

  // scopes.cpp
  [[nodiscard]] std::string key_of(std::string_view name) const;
  Cell* find(std::string_view name);
  Cell* declare(std::string_view name, Frame& frame);
  Cell* variable(const Node& name, bool whole);
  Cell* member_of(List& record, std::string_view name, bool writes);
  Frame& enter(Frame::Kind kind, const std::string& name, std::string_view context = "");
  void leave();
  Frame& nearest(std::initializer_list<Frame::Kind> kinds);
  Frame& group_frame();
  Frame& class_called(const std::string& name);
  Value self();

  // groups.cpp
  std::string path_of(const Node& target);
  void before_assignment(const std::string& name, const Cell& cell, const Value& value,
                         bool derived);
  void touch(const std::string& name, const Node& target, Cell* cell);
  void note_change(const Cell* cell, int line);
  void end_group();
  void add_inherited(Group& group);
  void carry_out(Frame& inner, std::size_t first_group, bool certain);
  void note_call(const Node& call, const Arguments& arguments, std::string_view callee);

  // execute.cpp
  void execute(const Node& statement);
  void run_sequence(const Node& sequence);
  void run_block(const Node& block);
  void run_choice(const Node& choice, const std::vector<const Node*>& branches);
  void take_for_granted(const Node& condition);
  Heap::Changes run_apart(const std::string& name, const std::function<void()>& work);
  void make_unknown(const Heap::Changes& changes, const Node& node);

  // loops.cpp and iteration.cpp
  void run_loop(const Node& loop);
  bool unroll(const Node& loop, const Value& values);
  void run_once(const Node& loop, const Value& values);
  void forget_targets(const Node& body, bool entries_too);
  bool is_over_components(const Node& body, const Node& variable);
  Value generate(const Node& node, std::size_t loop);
  std::optional<Value> iterated(const Call& call);
  Value mapped(const Value& function, const Values& arrays, const Node& node);

  // definitions.cpp and expansion.cpp
  void define(const Node& function);
  void defer(const Value& function);
  void run_type(const Node& type);
  void run_functions(Frame& frame);
  Value run_alone(const Value& function);
  void show_result(const Value& function, const Value& result);
  Frame& enter_function(const Value& function);
  void bind_parameter(const Node& parameter, const Value& value, Cell* cell);
  Value run_body(const Node& function);
  std::optional<Value> expand_call(const Value& function, const Arguments& arguments, int line);

  // effects.cpp
  bool has_effects(const Node& node);
  Value peek(const Node& target);
  bool is_local(std::string_view name);
  bool is_carried_over(const Node& name, const Value& value);
  bool follows_variable(const Node& source, Type type);
  void forget_members(List& object, std::string_view method, const Node& call);
  void forget_borrowed(const Node& values);
  Frame* closure_of(const Node& function);
  void forget_outer_targets(const Value& function, const Node& call);

  // places.cpp
  Found locate(const Node& node, bool writes = false);
  Found locate_name(const Node& node, bool writes);
  Found locate_member(const Node& node, const Node& owner, std::string_view name, bool writes);
  Value common_constant(const Node& node, std::string_view name);
  Found read(Cell* cell, const Node& node);
  bool open_up(Cell& cell, bool as_record, const Node& node);
  Value address_of(const Node& node);

  // assignments.cpp
  Value run_assignment(const Node& assignment);
  void assign(const Node& target, const Value& value, const Node* source = nullptr);
  void unpack(const Node& targets, const Value& value, bool declares);
  void assign_entries(const Node& target, const Value& assigned, bool in_place);
  void lose(const Value& array, const Node& node, const char* cause = nullptr);
  void store(Cell& cell, const Value& value, const Node& node, bool fresh = false);
  bool fill(const Value& array, const Value& value, const Node& node, int depth = 0);
  void fill_or_spoil(const Value& array, const Value& value, const Node& node);

  // declarations.cpp, data.cpp and layouts.cpp
  void run_declaration(const Node& declaration);
  bool run_special_declaration(const Node& declaration);
  Value declared_shape(const Node& declaration, Type type);
  Value initialised(const Value& shape, const Value& value, const Node& node);
  bool take_data(const Node& target, Values& rest, bool takes_all);
  void redeclare(Cell& cell, const Value& shape, const Node& declaration);
  bool has_other_sizes(const Value& array, const Node& declaration);
  bool is_deduced(std::string_view declared);
  const Frame* layout_in(std::string_view declared);
  void type_fields(const Value& items, const Frame& layout, std::size_t dimensions, int line);
  void spoil_data(const Node& target, const Value& cause);

  // conversions.cpp and casts.cpp
  Value evaluate_literal(const Node& node);
  std::optional<Type> type_named(std::string_view name);
  Type type_in(std::string_view declared);
  Type implicit_type(std::string_view name);
  Type fortran_type(std::string_view name, const Value& kind);
  std::optional<Type> type_of(const Value& value);
  Value typed(const Value& value, Type type, int line);
  Value as_array(const Value& value, std::optional<Type> type, int line);
  std::optional<Value> converted(const Call& call);
  Value entangled(const Value& copy, const Value& original);

  // evaluate.cpp
  Value evaluate(const Node& node);
  Value evaluate_kind(const Node& node);
  Value evaluate_conditional(const Node& node);
  Value evaluate_list(const Node& node);
  Value evaluate_numbered(const Node& node);
  Value evaluate_rows(const Node& node);
  Value evaluate_range(const Node& node);
  Value range_of(int from, int count, int step, const Node& node);
  Value or_parameter(std::string_view path, const Value& value, int line);

  // operators.cpp and arithmetic.cpp
  Value evaluate_unary(const Node& node);
  Value evaluate_binary(const Node& node);
  Value moved(const Value& pointer, std::string_view sign, const Value& by, const Node& node);
  Value operate(std::string_view operation, const Value& x, const Value& y, const Node& node);
  Value entrywise(std::string_view operation, const Value& x, const Value& y, const Node& node,
                  int depth = 0);
  Value on_numbers(std::string_view operation, const Value& x, const Value& y, const Node& node);
  Value arithmetic(char sign, const Value& x, const Value& y, const Node& node);
  Value matrix_product(const Value& x, const Value& y, const Node& node);
  Value total(const Values& terms, const Node& node);

  // indexing.cpp and indices.cpp
  bool is_indexing(const Node& call);
  Found locate_entry(const Node& node, bool writes, std::size_t spread = 0);
  Found pick_part(Cell& array, Indexing& indexing, std::size_t level);
  Found pick(Cell& array, Indexing& indexing, std::size_t level);
  Cell* entry_at(List& list, int place, const Indexing& indexing);
  const Index& index_at(Indexing& indexing, std::size_t level, const List& list);
  Index slice_of(const Node& node);
  std::optional<std::vector<int>> places_of(const Index& index, const List& list,
                                            std::size_t spread);

  // calls.cpp, and the functions from outside the file in functions.cpp, construction.cpp,
  // arrangement.cpp and changes.cpp
  Value evaluate_call(const Node& node, bool is_statement = false);
  Arguments arguments_of(const Node& node, std::size_t first);
  bool is_module(const Node& node);
  Value call_outside(const Call& call);
  std::optional<Value> computed(const Call& call);
  std::optional<Value> measured(const Call& call);
  std::optional<Value> allocated(const Call& call);
  Value array_of(const Value& entry, const std::vector<int>& sizes, Type type, const Node& node);
  std::optional<Value> arranged(const Call& call);
  Value reshape(const Call& call);
  Value join_blocks(const Call& call);
  Value triangle(const Call& call);
  std::optional<Value> changed(const Call& call);
  bool change_list(const Call& call, const Value& array, bool grows, bool fills);
  bool set_entry(const Node& call, const Value& known);

  // symbols.cpp
  Value symbol(Atom atom);
  Value symbol(Form form, int line);
  void mark_parted(List* list);
  std::optional<Form> form_of(const Value& value);
  void set_form(List& list, const Value& value, const Node& node);
  Cell* part_of(List& list, const std::string& key);
  Index symbolic_index(const Value& value);
  Value on_symbols(std::string_view operation, const Value& x, const Value& y, const Node& node);
  Value as_given(const std::string& name, const Value& value, int line);

  // tracing.cpp
  Trace traced(const Hypothesis& hypothesis, const std::function<void()>& work);
  void enter_description();
  void flatten(const Value& value, const std::string& path,
               const std::function<void(const std::string&, Form)>& take, int depth = 0);
  Value call_right_hand_side(const Node& node);
  std::optional<Value> call_routine(const Call& call);
  Value call_on_symbols(const Call& call);
  void note_written(const Node& target, Cell* cell);
  void note_outcome(Trace::Outcome::Kind kind, const std::string& name, const Value& value,
                    int line);
  void note_outcomes(std::size_t first);

  Program& program_;
  Scalars& scalars_;
  Heap& heap_;
  Observers observers_;
  const Language* language_;  ///< of the statements that are being evaluated
  const Language python_notation_ = python_notation();
  std::deque<Frame> frames_;
  std::deque<Node> written_out_;  ///< the assignments that setters stand for
  Frame* frame_ = nullptr;
  Flow flow_;
  const Node* looped_ = nullptr;     ///< the values of the latest loop, if it unpacks them
  const Node* statement_ = nullptr;  ///< the latest expression whose value is not used
  std::unordered_map<const Node*, Value> defaults_;  ///< of parameters, which Python evaluates once
  std::unordered_map<std::string, Frame*> classes_;
  std::unordered_set<std::string> takes_references_;  ///< functions with a parameter such as int&
  std::unordered_set<const Node*> called_;            ///< the functions that the file itself calls
  std::vector<const Cell*>* reads_ = nullptr;         ///< the outer cells that a function has read
  std::string target_;             ///< what the value that is being evaluated will be called
  std::optional<int> last_index_;  ///< the value of `end` in an index
  long long budget_ = 0;
  long long call_floor_ = 0;   ///< of the budget, for the call that is being expanded
  long long evaluations_ = 0;  ///< how many expressions may still be evaluated, all told
  int scopes_ = 0;
  int depth_ = 0;
  int loops_ = 0;                  ///< that are being unrolled
  int calls_ = 0;                  ///< that are being expanded
  int call_line_ = 0;              ///< of the outermost of those
  int alone_ = 0;                  ///< functions that are being evaluated without a caller
  bool has_matrix_class_ = false;  ///< Python has made an array whose * multiplies matrices
  bool views_ = false;             ///< under Julia's @view

  // While a step is traced.
  Trace* trace_ = nullptr;
  const Hypothesis* hypothesis_ = nullptr;
  std::deque<Form> forms_;
  std::vector<std::pair<Member, Trace::Outcome::Kind>> written_;
  bool ended_ = false;         ///< at the end of a turn of the loop over time
  std::optional<Form> clock_;  ///< the time that a call has set for the right-hand side
};

/// The causes of a value that a branch may have set, where it had none and where it had one.
extern const char* const undecided_cause;
extern const char* const altered_cause;

}  // namespace imexlab::detail::source
