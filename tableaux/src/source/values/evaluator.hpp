// The evaluator. It follows every branch, unrolls short loops, and has no effect outside itself.
#pragma once

#include <set>
#include <unordered_map>
#include <utility>

#include "source/values/program.hpp"

namespace imexlab::detail::source {

struct Variable {
  Binding binding{};
  std::optional<Value> before_branch{};  ///< its value before a branch made it unknown
  std::vector<std::string> sharers{};    ///< the variables that refer to the same array
  std::vector<std::size_t> groups{};     ///< those of inner scopes that have shown its entries
  bool in_group = false;                 ///< of its frame's current one
  bool declared = false;                 ///< so that it ends with its frame
  bool has_shape = false;                ///< declared with sizes, so that `a = 0` fills it
  bool filled_here = false;              ///< an outer array, some of whose entries this frame set
};

struct Frame {
  enum class Kind { file, type, function, block, branch };
  Kind kind = Kind::file;
  Frame* parent = nullptr;
  std::string name{}, context{};
  int scope = 0;
  std::unordered_map<std::string, Variable> variables{};
  std::vector<std::string> order{};      ///< all its variables, by their first assignment
  std::vector<std::string> group{};      ///< the variables of the current group
  std::vector<std::string> arrays{};     ///< those that were given an array, the latest last
  std::vector<Binding> from_bases{};     ///< the attributes that a class inherits
  std::vector<const Node*> functions{};  ///< which are evaluated when the frame ends
  bool is_class = false;                 ///< rather than a namespace or a module
  bool group_was_used = false;  ///< a call has taken its arrays, so the next assignment starts anew
  std::optional<Value> result{};
  std::string_view jump{};  ///< "break" or the like, while its statements are being passed
};

/// The arguments of a call. An argument without a keyword has an empty one.
struct Arguments {
  Values values{};
  std::vector<std::string> keywords{};

  [[nodiscard]] Values positional() const;
  [[nodiscard]] const Value* find(std::string_view keywords) const;
};

/// Whether a function's name, in lower case, says that it only changes the type of its argument.
[[nodiscard]] bool is_conversion(std::string_view name);

/// Whether the target is a part of the expression.
[[nodiscard]] bool mentions(const Node& node, const Node& target);

class Evaluator {
 public:
  Evaluator(Program& program, bool (*belongs_to_a_tableau)(std::string_view))
      : program_(program),
        language_(program.language),
        scalars_(program.scalars),
        belongs_to_a_tableau_(belongs_to_a_tableau) {}

  void run(std::size_t file_size);

 private:
  /// The entries that one index picks, counted from 0.
  struct Selection {
    std::vector<int> places{};
    bool single = false;
    bool to_end = false;  ///< of an array whose end is not known; `places` has the start
  };

  [[nodiscard]] bool in(Grammar grammar) const { return language_.is(grammar); }
  /// Takes steps from the budget for loops, calls and whole arrays, if it has them.
  bool afford(std::size_t steps);
  Value integer(long long n, int line) { return number(scalars_.integer(n), line); }

  // scopes.cpp
  [[nodiscard]] std::string key_of(std::string_view name) const;
  Variable* find(const std::string& key);
  Variable& local(const std::string& name, int line);
  void bind(const std::string& name, const Value& value, int line, bool derived);
  void enter(Frame& frame, Frame::Kind kind, const std::string& name,
             std::string_view context = "");
  void leave();
  void end_group();
  void add_inherited(Group& group, const std::set<std::string>& own_keys);
  void merge(Frame& inner, bool certain, const Node& cause);
  void note_call(const Node& call, std::size_t first, const Arguments& arguments,
                 const std::string& callee);

  // execute.cpp
  void execute(const Node& statement);
  void run_choice(const Node& choice);
  void run_uncertain(const Node& loop);
  void run_loop(const Node& loop);
  void run_call_statement(const Node& call);

  // definitions.cpp
  void run_type(const Node& type);
  void run_function(const Node& function);
  std::optional<Value> expand_call(const Node& function, const Arguments& arguments, int line);

  // assign.cpp
  std::string path_of(const Node& target);
  Value run_assignment(const Node& assignment);
  bool store_triangle(const std::string& name, const Node& index, const Value& value);
  void assign(const Node& target, const Value& value, const Node* source);
  void assign_entries(const Node& target, const Value& value);
  void store_in(const std::string& name, const std::vector<const Node*>& indices, Value value,
                const Node& target);
  Variable& for_change(const std::string& name, int line);
  void spoil(const Node& target, const Value& cause);
  bool store(Value& array, const std::vector<const Node*>& indices, std::size_t level,
             const Value& value);

  // declarations.cpp
  bool take_data(const Node& target, Values& rest, bool takes_all);
  void spoil_data(const Node& target, const Value& cause);
  Value declared_shape(const Node& declaration);
  void run_declaration(const Node& declaration);
  Value fitted(const Value& shape, const Value& value, const Node& node);

  // evaluate.cpp
  Value evaluate(const Node& node);
  Value evaluate_kind(const Node& node);
  Value or_parameter(std::string_view path, const Value& value, int line);
  Value evaluate_name(const Node& node, const std::string& name);
  Value evaluate_member(const Node& node);
  Value evaluate_list(const Node& node);
  Value evaluate_numbered(const Node& node);
  Value evaluate_rows(const Node& node);
  Value evaluate_range(const Node& node);
  Value generate(const Node& node, std::size_t loop);

  // operators.cpp
  Value evaluate_unary(const Node& node);
  Value evaluate_binary(const Node& node);
  Value operate(std::string_view operation, const Value& x, const Value& y, const Node& node);
  Value entrywise(std::string_view operation, const Value& x, const Value& y, const Node& node);
  Value matrix_product(const Value& x, const Value& y, const Node& node);
  Value total(const Values& terms, const Node& node);

  // indexing.cpp
  std::optional<Selection> select(const Node& index, const List& list, std::size_t size);
  Value indexed(const Value& array, const std::vector<const Node*>& indices, std::size_t level,
                const Node& node);
  Value evaluate_index(const Node& node);

  // calls.cpp, builtins.cpp
  Value evaluate_call(const Node& node);
  Arguments arguments_of(const Node& node, std::size_t first);
  std::optional<Value> converted(const std::string& function, const Arguments& arguments,
                                 const Node& node);
  std::optional<Value> computed(const std::string& function, const Arguments& arguments,
                                const Node& node);
  std::optional<Value> allocated(const std::string& function, const Arguments& arguments,
                                 const Node& node);
  std::optional<Value> arranged(const std::string& function, const Arguments& arguments,
                                const Node& node);
  Value mapped(const Node& function, const Value& over, const Node& node);
  Value array_of(const Value& entry, const std::vector<int>& sizes, const Node& node);

  Program& program_;
  const Language& language_;
  Scalars& scalars_;
  bool (*belongs_to_a_tableau_)(std::string_view);
  Frame* frame_ = nullptr;
  std::unordered_map<std::string, std::vector<Binding>> attributes_;  ///< of each class
  std::string target_;             ///< what the value that is being evaluated will be called
  std::optional<int> last_index_;  ///< the value of `end` in an index
  long long budget_ = 0;
  long long evaluations_ = 0;  ///< how many expressions may still be evaluated, all told
  int scopes_ = 0;
  int depth_ = 0;
  int loops_ = 0;      ///< that are being unrolled
  int calls_ = 0;      ///< that are being expanded
  int call_line_ = 0;  ///< of the outermost of those
  int in_matrix_ = 0;  ///< literals with rows around the current expression
};

}  // namespace imexlab::detail::source
