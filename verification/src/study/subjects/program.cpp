// A user's own solver as the subject of a study: a command, its saved solutions, or a function.
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/process.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/subjects.hpp"
#include "imexlab/detail/text.hpp"
#include "imexlab/detail/wording.hpp"
#include "study/richardson.hpp"
#include "study/store.hpp"
#include "study/subjects/number_table.hpp"

namespace imexlab::detail {
namespace {

/// A column is the field "<index>/<name>", whose first entry is its resolution.
void add_column(Record& record, const std::string& name, std::vector<double> values,
                double resolution) {
  values.insert(values.begin(), resolution);
  record.fields[fmt::format("{:08}/{}", record.fields.size(), name)] = std::move(values);
}

/// A function's array also has the fields "shape <key>", which starts with the values at a node,
/// and "exact <key>".
void add_array(Record& record, UserFunction::Field array) {
  const std::string key = fmt::format("{:08}/{}", record.fields.size(), array.name);
  add_column(record, array.name, std::move(array.values), 0);
  std::vector<double>& shape = record.fields["shape " + key] = {array.is_complex ? 2.0 : 1.0};
  shape.insert(shape.end(), array.shape.begin(), array.shape.end());
  record.fields["exact " + key] = std::move(array.exact);
}

Record record_of(std::string_view text) {
  Record record;
  NumberTable table = read_numbers(text);
  for (NumberTable::Column& column : table.columns)
    add_column(record, column.name, std::move(column.values), column.resolution);
  for (const std::string& note : table.notes) record.fields["note " + note];
  return record;
}

std::vector<Observable> columns_of(const Record& record) {
  std::vector<Observable> columns;
  for (const auto& [key, field] : record.fields) {
    if (!is_digit(key[0])) continue;
    Observable& column = columns.emplace_back(
        Observable{key.substr(key.find('/') + 1), {field.begin() + 1, field.end()}});
    column.resolution = field[0];
    const auto shape = record.fields.find("shape " + key);
    if (shape == record.fields.end()) continue;
    column.width = static_cast<std::size_t>(shape->second[0]);
    column.is_complex = column.width == 2;
    column.shape.assign(shape->second.begin() + 1, shape->second.end());
    column.exact = record.fields.at("exact " + key);
  }
  return columns;
}

TrialSolution solution_of(const Record& record, Norm norm, double round_off, bool centred) {
  TrialSolution result;
  for (const auto& field : record.fields) {
    if (field.first.starts_with("note ")) result.notes.push_back(field.first.substr(5));
  }
  std::vector<Observable> columns = columns_of(record);
  const auto any = [&](auto holds) { return std::ranges::any_of(columns, holds); };
  const bool has_header = any([](const Observable& column) { return !column.name.empty(); });
  const bool has_axes = any([](const Observable& column) { return column.name == "x"; }) &&
                        any([](const Observable& column) {
                          return column.shape.size() > 1 && !is_one_of(column.name, "x y z");
                        });
  for (Observable& column : columns) {
    if (column.values.empty()) return {{}, "the solution has no values", RunFault::failed_run};
    const std::string bare(
        trim(column.name.substr(0, column.name.find_first_of("[("))));  // of its unit
    const std::string name = bare == "T" ? bare : lower(bare);          // T is no time
    if (columns.size() > 1 &&
        (is_one_of(name, "x t time i index") || (has_axes && is_one_of(name, "y z")))) {
      result.notes.push_back(
          fmt::format("The column {} is taken as a coordinate", quote(column.name)));
      if (name == "x" || (name.starts_with('t') && !result.coordinates))
        result.coordinates = column;
      continue;
    }
    if (columns.size() > 1 && name.empty()) {
      if (has_header) continue;  // an index, as pandas writes it
      column.name = fmt::format("column-{}", result.quantities.size() + 1);
      result.notes = {fmt::format(
          "The solution is read as a table of {} columns with a row for each node. A header "
          "would name them; a list of values belongs on one line, or one on each",
          columns.size())};
    }
    const auto same = [&](const Observable& other) { return other.name == column.name; };
    if (column.name == "state" || std::ranges::any_of(result.quantities, same))
      column.name += fmt::format("-{}", result.quantities.size() + 1);
    result.quantities.push_back(std::move(column));
  }
  if (result.quantities.empty()) return {{}, "there are only coordinates", RunFault::failed_run};

  for (Observable& quantity : result.quantities) {
    quantity.noise = round_off * norm_of(quantity.values, norm);
    quantity.nesting = centred ? Nesting::midway : Nesting::even;
  }
  return result;
}

/// Marks the record of a file that is there, and holds no solution. That is bad input, and no fault
/// of the run.
constexpr const char* unreadable = "unreadable";

Record saved_record(const std::string& path) {
  const std::string bytes = at_place(
      printable(path), [&] { return read_file(path == "-" ? "./-" : path, max_solution_bytes); });
  try {
    require(bytes.size() <= max_solution_bytes, "the file is above the limit of 256 MiB");
    return record_of(bytes);
  } catch (const std::invalid_argument& error) {
    return {{{unreadable, {}}}, printable(path) + ": " + error.what(), true};
  }
}

class ProgramSubject final : public Subject {
 public:
  explicit ProgramSubject(UserProgram program)
      : Subject({.name = program.name,
                 .state = "state",
                 .has_eps = contains(program.text, "{eps}") || !program.spellings.empty(),
                 .is_users = true,
                 .settings = {{program.saved ? "solutions" : "command", program.text},
                              {"timeout", program.saved ? Value() : program.timeout},
                              {"round_off", program.round_off},
                              {"cells", program.centred}}}),
        program_(std::move(program)) {}

  [[nodiscard]] Job job(const Trial& trial) const override {
    const std::string text = filled_in(trial);
    const auto run = [text, saved = program_.saved, limit = program_.timeout](const JobContext&) {
      try {
        if (saved) return saved_record(text);
        const ProcessResult result = run_command(text, limit);
        require(result.failure.empty(), "{}", result.failure);
        return at_place("in its output", [&] { return record_of(result.output); });
      } catch (const std::invalid_argument& error) {
        return Record{.failure = error.what(), .retry = true};
      }
    };
    return {.key = program_.saved ? "file " + text : "command " + text + circumstances(text),
            .cost = static_cast<double>(trial.level),
            .run = run,
            .saved = !program_.saved,
            // Earlier ones dropped the sign of "(0.5)", and hid variables from the command.
            .unchanged_since = Release::this_build};
  }

  [[nodiscard]] TrialSolution solution(const Trial& /*trial*/, const Record& record,
                                       Norm norm) const override {
    require(!record.fields.contains(unreadable), "{}", record.failure);
    if (!record.failure.empty()) return {{}, record.failure, RunFault::failed_run};
    return solution_of(record, norm, program_.round_off, program_.centred);
  }

 private:
  /// ε is spelt as the user typed it, if that is a plain number. A file may have another spelling.
  [[nodiscard]] std::string filled_in(const Trial& trial) const {
    std::vector<std::string> spellings;
    for (const std::string& typed : program_.spellings) {
      if (is_plain_number(typed, trial.eps)) spellings.push_back(typed);
    }
    for (const std::string& other :
         {fmt::format("{}", trial.eps), brief(trial.eps, 15), fmt::format("{:.0e}", trial.eps),
          fmt::format("{:.1f}", trial.eps), fmt::format("{:e}", trial.eps),
          fmt::format("{:f}", trial.eps)}) {
      if (is_plain_number(other, trial.eps)) spellings.push_back(other);
    }
    const auto with = [&](const std::string& eps) {
      return replace_all(replace_all(program_.text, "{eps}", eps), "{level}",
                         std::to_string(trial.level));
    };
    std::error_code error;
    for (const std::string& spelling : spellings) {
      if (!program_.saved || std::filesystem::exists(with(spelling), error)) return with(spelling);
    }
    return with(spellings.at(0));
  }

  static bool is_plain_number(const std::string& text, double value) {
    return read_double(text) == value;
  }

  /// What a saved run depends on beside the command: the folder, the variables that the command
  /// names, and the files that it names but does not redirect its output to.
  [[nodiscard]] std::string circumstances(const std::string& command) const {
    constexpr const char* separators = " \t\n;|&<>()'\"`=${}";
    std::error_code error;
    std::string text = "; in " + std::filesystem::current_path(error).string();
    for (std::size_t at = command.find_first_not_of(separators); at != std::string::npos;) {
      const std::size_t end = std::min(command.find_first_of(separators, at), command.size());
      const std::string word = command.substr(at, end - at);
      const std::string_view before = trim(std::string_view(command).substr(0, at));
      if (before.ends_with('$') || before.ends_with("${")) {
        const std::string name(word.begin(), std::find_if_not(word.begin(), word.end(), is_word));
        if (const char* value = std::getenv(name.c_str())) text += "; " + digest(value);
      } else if (!before.ends_with('>')) {
        text += fingerprint(word);
      }
      at = command.find_first_not_of(separators, end);
    }
    return text;
  }

  /// A word may be a file here, or a program on the search path.
  [[nodiscard]] const std::string& fingerprint(const std::string& word) const {
    const auto [entry, added] = fingerprints_.try_emplace(word);
    if (!added) return entry->second;
    const char* search_path = std::getenv("PATH");
    const std::string folders = std::string(".:") + (search_path != nullptr ? search_path : "");
    for (const std::string_view folder : split(folders, ':')) {
      const std::filesystem::path path = std::filesystem::path(folder) / word;
      std::error_code error;
      if (!is_regular_file(path, error) || access(path.c_str(), R_OK) != 0) continue;
      entry->second = fmt::format("; {} {} {}", word, file_size(path, error),
                                  digest(read_file(path.string(), max_solution_bytes)));
      break;
    }
    return entry->second;
  }

  UserProgram program_;
  mutable std::map<std::string, std::string> fingerprints_;
};

class FunctionSubject final : public Subject {
 public:
  explicit FunctionSubject(const UserFunction& function)
      : Subject({.name = function.takes_schemes ? std::nullopt : std::optional(function.name),
                 .state = "state",
                 .is_users = true,
                 .free_lengths = true,
                 .settings = {{"round_off", function.round_off}}}),
        function_(function) {
    if (function.takes_schemes) about.settings.emplace_back("function", function.name);
    if (function.centred) about.settings.emplace_back("cells", true);
  }

  [[nodiscard]] Job job(const Trial& trial) const override {
    const Tableau* scheme = trial.scheme != nullptr ? &trial.scheme->checked.tableau : nullptr;
    const auto run = [this, scheme, trial](const JobContext&) {
      Record record;
      try {
        for (UserFunction::Field& array : function_.solve(scheme, trial.eps, trial.level))
          add_array(record, std::move(array));
      } catch (const BlowUp& blow_up) {
        record.failure = blow_up.what();
      }
      return record;
    };
    return {
        .key = fmt::format("function {} {} {} {}", serial_,
                           scheme != nullptr ? trial.scheme->label : "", trial.eps, trial.level),
        .run = run,
        .saved = false};
  }

  [[nodiscard]] TrialSolution solution(const Trial& /*trial*/, const Record& record,
                                       Norm norm) const override {
    if (!record.failure.empty()) return {.failure = record.failure};
    if (record.fields.empty()) return {{}, "the solution has no values", RunFault::failed_run};
    return solution_of(record, norm, function_.round_off, function_.centred);
  }

 private:
  static inline std::atomic<int> serials = 0;
  int serial_ = ++serials;  ///< tells its runs from those of another function
  UserFunction function_;
};

}  // namespace

Study program_study(const UserProgram& program) {
  require(contains(program.text, "{level}"), "{} has no {{level}}, so all levels would be the same",
          quote(program.text));
  require(program.timeout > 0, "the time limit {} is not positive", program.timeout);
  require(program.round_off >= 0, "the round-off {} is negative", program.round_off);
  const CustomStudy defaults;
  const auto subject = std::make_shared<ProgramSubject>(program);
  return {subject, subject->about.has_eps ? defaults.eps : std::vector{1.0}, defaults.levels,
          "state"};
}

Study function_study(const UserFunction& function) {
  require(function.round_off >= 0, "the round-off {} is negative", function.round_off);
  const CustomStudy defaults;
  return {std::make_shared<FunctionSubject>(function), defaults.eps, defaults.levels, "state"};
}

Study callable_study(const CustomStudy& study) {
  require(static_cast<bool>(study.solve), "the study has no function `solve`");
  const auto solve = [own = study.solve](const Tableau*, double eps, int level) {
    return UserFunction::Fields{{"", own(eps, level)}};
  };
  return {function_study({solve, study.name, false, study.round_off}).subject, study.eps,
          study.levels, "state", study.norm};
}

}  // namespace imexlab::detail
