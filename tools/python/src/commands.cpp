// The commands of the program, each run on a thread of its own. That thread never touches Python:
// the caller's thread waits for it, and so is free to hear Ctrl-C and to run a user's function.
#include <unistd.h>

#include <condition_variable>
#include <cstdlib>
#include <thread>

#include "bindings.hpp"
#include "imexlab/detail/embedding.hpp"

namespace imexlab::python {
namespace {

using detail::UserFunction;
using Seconds = std::chrono::duration<double>;

/// The scheme, ε and level of a run that the user's function is to make.
using RunRequest = std::tuple<std::optional<Tableau>, double, int>;

using FieldTuple = std::tuple<std::string, std::vector<double>, std::vector<std::size_t>, bool,
                              std::vector<double>>;

const tools::Command& command_named(const std::string& name) {
  for (const tools::Command& command : tools::commands()) {
    if (command.name == name) return command;
  }
  detail::refuse("unknown command {}", detail::quote(name));
}

/// What the two threads share.
struct Exchange {
  std::mutex mutex;
  std::condition_variable changed;
  tools::Transcript transcript;
  std::pair<double, std::string> progress{};
  std::optional<RunRequest> request{};
  std::optional<UserFunction::Fields> answer{};
  std::optional<int> status{};
  std::exception_ptr error{};

  template <class Change>
  void update(Change change) {
    const std::lock_guard lock(mutex);
    change();
    changed.notify_all();
  }

  UserFunction::Fields ask(const Tableau* scheme, double eps, int level) {
    std::unique_lock lock(mutex);
    request = {scheme != nullptr ? std::optional(*scheme) : std::nullopt, eps, level};
    changed.notify_all();
    changed.wait(lock, [&] { return answer || transcript.cancelled; });
    if (!answer) throw std::runtime_error("cancelled");
    return *std::exchange(answer, std::nullopt);
  }

  void run(const tools::Arguments& arguments) {
    int result = tools::bad_input;
    try {
      const tools::Recording recording(transcript);
      result = command_named(arguments.command).run(arguments);
    } catch (...) {
      error = std::current_exception();
    }
    update([&] { status = result; });
  }
};

/// Work that reports no progress cannot be stopped. It ends in the background, but before the
/// process destroys the static tables that it reads.
void leave_running(std::thread thread) {
  static auto* const left = new std::vector<std::pair<std::thread*, pid_t>>;
  left->emplace_back(new std::thread(std::move(thread)), getpid());
  std::atexit([] {
    if (left->back().second == getpid())
      left->back().first->join();  // a forked child has no such thread
    left->pop_back();
  });
}

class Call {
 public:
  Call(tools::Arguments arguments, bool with_function) {
    Exchange* shared = exchange_.get();
    if (with_function) {
      arguments.function = {.solve = [shared](auto... run) { return shared->ask(run...); },
                            .takes_schemes = !arguments.operands.empty()};
    }
    shared->transcript.progress = [shared](double fraction, const std::string& bar) {
      shared->update([&] { shared->progress = {fraction, bar}; });
    };
    thread_ = std::thread([kept = exchange_, arguments] { kept->run(arguments); });
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { close(); }

  /// Whether the command has ended. It returns early if there is a request.
  bool wait(double seconds) {
    std::unique_lock lock(exchange_->mutex);
    exchange_->changed.wait_for(lock, Seconds(seconds),
                                [&] { return exchange_->status || exchange_->request; });
    return exchange_->status.has_value();
  }

  std::pair<double, std::string> progress() {
    const std::lock_guard lock(exchange_->mutex);
    return exchange_->progress;
  }

  std::optional<RunRequest> take_request() {
    const std::lock_guard lock(exchange_->mutex);
    return std::exchange(exchange_->request, std::nullopt);
  }

  void answer(std::vector<FieldTuple> given) {
    UserFunction::Fields fields;
    for (auto& [name, values, shape, is_complex, exact] : given)
      fields.push_back(
          {std::move(name), std::move(values), std::move(shape), is_complex, std::move(exact)});
    exchange_->update([&] { exchange_->answer = std::move(fields); });
  }

  /// Once it has ended: the exit status, the output, the report, the messages and the warnings.
  [[nodiscard]] auto result() const {
    if (exchange_->error) std::rethrow_exception(exchange_->error);
    const tools::Transcript& transcript = exchange_->transcript;
    return std::tuple{exchange_->status.value(), transcript.output, transcript.report,
                      transcript.messages, transcript.warnings};
  }

  /// Cancels the command if it is still at work.
  void close() {
    if (!thread_.joinable()) return;
    exchange_->update([&] {
      exchange_->transcript.cancelled = true;
      exchange_->request.reset();
    });
    wait(0.2) ? thread_.join() : leave_running(std::move(thread_));
  }

 private:
  std::shared_ptr<Exchange> exchange_ = std::make_shared<Exchange>();
  std::thread thread_;
};

}  // namespace

void bind_commands(nb::module_& module) {
  nb::enum_<ReportFormat>(module, "Format")
      .value("text", ReportFormat::text)
      .value("json", ReportFormat::json)
      .value("markdown", ReportFormat::markdown)
      .value("html", ReportFormat::html)
      .value("latex", ReportFormat::latex);

  nb::class_<Report>(module, "Report")
      .def("render", &Report::render, WithoutGil())
      .def("fragment", &detail::html_fragment, WithoutGil())
      .def(
          "write", [](const Report& report, const std::string& folder) { report.write(folder); },
          WithoutGil())
      .def("tables", [](const Report& report) {
        nb::list tables;
        for (const detail::ShownTable& t : detail::shown_tables(report))
          tables.append(nb::make_tuple(t.heading, t.caption, t.header, t.rows));
        return tables;
      });

  using tools::Arguments;
  const auto text_of = [](const nb::bytes& bytes) {
    return std::string(bytes.c_str(), bytes.size());
  };
  nb::class_<Arguments>(module, "Arguments")
      .def(nb::init<>())
      .def_rw("command", &Arguments::command)
      .def("add_operand",
           [=](Arguments& to, const nb::bytes& name) { to.operands.push_back(text_of(name)); })
      .def("add_option", [=](Arguments& to, const std::string& name,
                             const nb::bytes& value) { to.options[name] = text_of(value); })
      .def("add_text", [=](Arguments& to, const std::string& name,
                           const nb::bytes& text) { to.texts[name] = text_of(text); })
      .def("add_scheme", [](Arguments& to, const std::string& name, const Tableau& scheme) {
        to.schemes[name] = scheme;
      });

  nb::class_<Call>(module, "Call")
      .def(nb::init<tools::Arguments, bool>())
      .def("wait", &Call::wait, WithoutGil())
      .def("progress", &Call::progress)
      .def("take_request", &Call::take_request)
      .def("answer", &Call::answer)
      .def("result", &Call::result)
      .def("close", &Call::close);

  module.def("options", [](const std::string& command) {
    nb::list options;
    for (const tools::Option& option : command_named(command).options)
      options.append(nb::make_tuple(option.name, option.value, option.help, option.choices));
    return options;
  });
}

}  // namespace imexlab::python
