// The probe as a file in the user's language, and what that file prints.
#include <fmt/ranges.h>

#include <array>

#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"
#include "probe/judge.hpp"

namespace imexlab {
namespace detail {
namespace {

/// A name in double braces is filled in, and a line that starts with + is for a pair alone.
constexpr std::pair<std::string_view, std::string_view> probe_templates[]{
#include "probes.inc"
};

/// Each printed record is the marker, the order, 1 for a pair or else 0, a word, a time and
/// numbers.
constexpr std::string_view probe_marker = "imexlab-probe/1";

/// Fortran limits the lines of one statement, so each line is a DATA statement of its own.
std::string listed(const std::vector<std::string>& items, std::size_t on_a_line,
                   ProbeLanguage language, const char* name) {
  std::vector<std::string> lines;
  for (std::size_t first = 0; first < items.size(); first += on_a_line) {
    const std::size_t count = std::min(on_a_line, items.size() - first);
    const std::string row =
        fmt::format("{}", fmt::join(std::span(items).subspan(first, count), ", "));
    if (language == ProbeLanguage::fortran) {
      lines.push_back(fmt::format("  data {}({}:{}) /{}/", name, first + 1, first + count,
                                  replace_all(row, "e", "d")));
    } else {
      lines.push_back("    " + row + (language == ProbeLanguage::matlab ? ";" : ","));
    }
  }
  return join(lines, "\n");
}

class OutputReader {
 public:
  explicit OutputReader(std::string_view bytes) : text_(decode(bytes)) {}

  ProbeOutput read() {
    for (at_ = text_.find(probe_marker); at_ != std::string::npos;
         at_ = text_.find(probe_marker, at_)) {
      const std::size_t line = text_.rfind('\n', at_) + 1;
      prefix_ = trim(std::string_view(text_).substr(line, at_ - line));
      at_ += probe_marker.size();
      const auto place = [start = at_, this] {
        return fmt::format(
            "line {}",
            std::count(text_.begin(), text_.begin() + static_cast<std::ptrdiff_t>(start), '\n') +
                1);
      };
      try {
        read_record();
      } catch (const std::invalid_argument& error) {
        refuse("{}: {}", place(), error.what());
      }
    }
    require(output_ && !output_->y.empty(),
            "{}; after the step, pass its solution to imexlab_probe_print",
            contains(text_, "imexlab-probe/") && !output_
                ? "this is the output of another version of the probe"
                : "there is no result of a probe");
    return std::move(*output_);
  }

 private:
  std::string_view word() {
    constexpr const char* blanks = " \t\r\n";
    std::size_t start = std::min(text_.find_first_not_of(blanks, at_), text_.size());
    if (start > 0 && text_[start - 1] == '\n' && text_.compare(start, prefix_.size(), prefix_) == 0)
      start = std::min(text_.find_first_not_of(blanks, start + prefix_.size()), text_.size());
    at_ = std::min(text_.find_first_of(blanks, start), text_.size());
    return std::string_view(text_).substr(start, at_ - start);
  }

  /// C prints a decimal comma in some locales.
  double number() {
    const std::string_view given = word();
    require(!given.empty(), "the probe's numbers are cut short");
    const std::optional<double> value = read_double(replace_all(given, ",", "."));
    require(value.has_value(),
            "{} stands among the probe's numbers, which are cut short or mixed with other output",
            quote(given));
    return *value;
  }

  Vector<double> numbers(std::size_t count) {
    Vector<double> values;
    while (values.size() < count) values.push_back(number());
    return values;
  }

  void read_record() {
    const int order = static_cast<int>(std::clamp(std::fmax(number(), 0), 0.0, 99.0));
    const bool is_pair = number() != 0;
    if (!output_) output_.emplace(ProbeOutput{{{order, is_pair}}});
    const ProbeProblem& problem = output_->state.problem;
    require(order == problem.order && is_pair == (problem.parts == 2),
            "this is from another probe than the lines before it");
    const std::string kind(word());
    const double t = number();
    if (kind == "f" || (kind == "g" && is_pair)) {
      ProbeCall call{kind == "g" ? 1 : 0, t,
                     numbers(std::min(problem.trees, most_noted_components))};
      if (output_->y.empty() && output_->state.calls.size() < most_noted_calls)
        output_->state.calls.push_back(std::move(call));
      return;
    }
    require(is_one_of(kind, "solution embedded error dense"), "{} is nothing that a probe prints",
            quote(kind));
    Vector<double> values = numbers(problem.components.size());
    require(word() == "end", "it has more numbers than this probe, so the file has been changed");
    if (kind == "dense") return (void)output_->extras.dense.emplace_back(t, std::move(values));
    Vector<double>& kept =
        kind == "solution" ? output_->y
                           : (kind == "error" ? output_->extras.error : output_->extras.embedded);
    require(kept.empty() || kept == values,
            "this is a second {}, and another one; print the result of one step", kind);
    kept = std::move(values);
  }

  std::string text_;
  std::size_t at_ = 0;
  std::string prefix_;  ///< such as "[rank 0]", which a record of several lines repeats
  std::optional<ProbeOutput> output_;
};

}  // namespace
}  // namespace detail

std::string Probe::source(ProbeLanguage language) const {
  using namespace detail;
  const ProbeProblem& problem = state_->problem;
  const std::size_t n = problem.components.size();
  const std::size_t width = problem.highest - 1;
  const bool from_one = language == ProbeLanguage::fortran || language == ProbeLanguage::julia ||
                        language == ProbeLanguage::matlab;
  std::vector<std::string> trees;
  std::vector<std::string> sizes;
  for (const ProbeComponent& x : problem.components) {
    std::vector<std::size_t> row{static_cast<std::size_t>(x.part),
                                 static_cast<std::size_t>(x.power),
                                 static_cast<std::size_t>(x.order)};
    for (std::size_t k = 0; k < width; ++k)
      row.push_back((k < x.children.size() ? x.children[k] : n) + (from_one ? 1 : 0));
    for (const std::size_t entry : row) trees.push_back(std::to_string(entry));
    for (const double entry : {x.scale, x.start, x.density})
      sizes.push_back(fmt::format("{:.16e}", entry));
  }
  const char* name = std::array{"c", "fortran", "python", "julia", "matlab", "rust"}.at(
      static_cast<std::size_t>(language));
  std::string text;
  for (const std::string_view line :
       split(std::ranges::find(probe_templates, name, [](const auto& row) { return row.first; })
                 ->second,
             '\n')) {
    if (!line.starts_with('+') || problem.parts == 2)
      text.append(line.substr(line.starts_with('+') ? 1 : 0)).append("\n");
  }
  for (const auto& [key, value] : std::initializer_list<std::pair<const char*, std::string>>{
           {"ORDER", std::to_string(problem.order)},
           {"N", std::to_string(n)},
           {"T0", fmt::format("{}", t0)},
           {"H", fmt::format("{}", h)},
           {"ROW", std::to_string(width + 3)},
           {"LAST", std::to_string(problem.parts - 1)},
           {"SOLVED", problem.parts == 2 ? "g" : "f"},
           {"NOTED", std::to_string(std::min(problem.trees, most_noted_components))},
           {"CALLS", std::to_string(most_noted_calls)},
           {"MARKER", fmt::format("{} {} {}", probe_marker, problem.order, problem.parts - 1)},
           {"TREES", listed(trees, width + 3, language, "trees")},
           {"SIZES", listed(sizes, 3, language, "sizes")}})
    text = replace_all(text, fmt::format("{{{{{}}}}}", key), value);
  return std::string(trim(text)) + "\n";
}

ProbeResult judge_probe(std::string_view output, std::optional<int> order,
                        const ProbeOptions& options, bool imex) {
  const detail::ProbeOutput read = detail::OutputReader(output).read();
  const detail::ProbeProblem& problem = read.state.problem;
  detail::require(order.value_or(problem.order) == problem.order && (!imex || problem.parts == 2),
                  "this is the output of a different probe, made with --order {}{}; make the file "
                  "again, and rebuild",
                  problem.order,
                  problem.parts == 2 ? " --imex" : (imex ? " and without --imex" : ""));
  return detail::judge_step(read, options);
}

}  // namespace imexlab
