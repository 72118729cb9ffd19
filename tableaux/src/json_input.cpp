#include "imexlab/detail/json_input.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "imexlab/detail/expression.hpp"
#include "imexlab/detail/parts.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/detail/text.hpp"

namespace imexlab::detail {
namespace {

using Json = nlohmann::json;

/// The length of the string or comment that `text` starts with, or 0.
std::size_t opaque_length(std::string_view text) {
  if (text.starts_with("//") || text.starts_with('#'))
    return std::min(text.find('\n'), text.size());
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  if (!text.starts_with('"')) return 0;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

/// Appends what lies between strings, with each number in quotes and no trailing comma.
void append_strict(std::string& strict, std::string_view loose) {
  const std::string plain = plain_symbols(loose);
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const char c = plain[i];
    if (is_digit(c) || c == '-' || c == '+' || c == '.') {
      const std::size_t end = std::min(plain.find_first_of(",:[]{}\\ \t\n", i), plain.size());
      strict += '"' + plain.substr(i, end - i) + '"';
      i = end - 1;
      continue;
    }
    if (c == ']' || c == '}') {
      const std::size_t last = strict.find_last_not_of(" \t\n");
      if (last != std::string::npos && strict[last] == ',') strict[last] = ' ';
    }
    strict += c;
  }
}

/// Standard JSON with the same line numbers.
std::string strict_json(std::string_view text) {
  std::string strict;
  std::size_t start = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view opaque = text.substr(i, opaque_length(text.substr(i)));
    if (opaque.empty()) continue;
    append_strict(strict, text.substr(start, i - start));
    strict += opaque[0] == '"' ? std::string(opaque)
                               : std::string(std::count(opaque.begin(), opaque.end(), '\n'), '\n');
    start = i + opaque.size();
    i = start - 1;
  }
  append_strict(strict, text.substr(start));
  return strict;
}

/// Builds a JsonValue from the parser's events.
class Builder final : public nlohmann::json_sax<Json> {
 public:
  explicit Builder(std::string_view text) : text_(text) {}
  JsonValue result() { return std::move(open_.front().items.at(0)); }

  bool null() override { return add({}); }
  bool boolean(bool value) override {
    return add({JsonValue::Kind::text, value ? "true" : "false"});
  }
  bool string(std::string& value) override { return add({JsonValue::Kind::text, value}); }
  // `strict_json` has put the numbers in quotes.
  bool number_integer(number_integer_t /*value*/) override { return false; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return false; }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return false; }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(JsonValue::Kind::object); }
  bool start_array(std::size_t /*size*/) override { return open(JsonValue::Kind::array); }
  bool end_array() override { return end_object(); }

  bool key(std::string& name) override {
    open_.back().keys.push_back(name);
    return true;
  }

  bool end_object() override {
    JsonValue done = std::move(open_.back());
    open_.pop_back();
    std::set<std::string_view> seen;
    for (const std::string& name : done.keys) {
      if (!seen.insert(name).second) refuse("the key {} stands twice", quote(name));
    }
    return add(std::move(done));
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    const std::string_view before = text_.substr(0, std::max<std::size_t>(position, 1) - 1);
    std::string_view cause = error.what();
    if (contains(cause, " - ")) cause.remove_prefix(cause.find(" - ") + 3);
    refuse("line {}: malformed JSON: {}", std::count(before.begin(), before.end(), '\n') + 1,
           printable(cause.substr(0, 160)));
  }

 private:
  bool add(JsonValue value) {
    require(++values_ <= 200'000, "the file has more values than the limit of {} stages allows",
            max_stages);
    open_.back().items.push_back(std::move(value));
    return true;
  }

  bool open(JsonValue::Kind kind) {
    require(open_.size() <= max_nesting, "the nesting is deeper than the limit of {}", max_nesting);
    open_.push_back({kind});
    return true;
  }

  std::string_view text_;
  std::vector<JsonValue> open_{1};
  int values_ = 0;
};

}  // namespace

const JsonValue* JsonValue::find(std::string_view key) const {
  const JsonValue* found = nullptr;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (fold(keys[i]) != fold(key) || items[i].kind == Kind::null) continue;
    require(found == nullptr, "the key {} stands twice", quote(keys[i]));
    found = &items[i];
  }
  return found;
}

const std::string& JsonValue::scalar() const {
  require(kind == Kind::text, "expected a number or a string");
  return text;
}

const std::vector<JsonValue>& JsonValue::array() const {
  require(kind == Kind::array, "expected a list in [ ]");
  return items;
}

void JsonValue::require_object() const {
  require(kind == Kind::object, "expected an object in {{ }}");
}

std::vector<std::string> JsonValue::unknown_keys(const std::vector<std::string>& known) const {
  std::vector<std::string> unknown = keys;
  std::erase_if(unknown, [&](const std::string& key) {
    const std::string folded = fold(key);
    return key == "$schema" || folded == "comment" ||
           std::any_of(known.begin(), known.end(),
                       [&](const auto& k) { return fold(k) == folded; });
  });
  return unknown;
}

JsonValue parse_json(std::string_view text) {
  const std::string strict = strict_json(text);
  Builder builder(strict);
  require(Json::sax_parse(strict, &builder), "malformed JSON");
  return builder.result();
}

}  // namespace imexlab::detail
