// A saved run is the line "imexlab.run/1", then its key and its record, then their digest.
#include "study/store.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>

#include "imexlab/detail/files.hpp"
#include "imexlab/detail/require.hpp"
#include "imexlab/solver.hpp"

namespace imexlab::detail {
namespace {

constexpr std::size_t most_bytes = 1U << 31U;

/// The digest of the solvers' sources, made at build time.
constexpr std::string_view numerics =
#include "numerics.inc"
    ;

/// By Release. The suite `release_1_0` holds the solvers to the numbers that these computed.
constexpr std::array digests{
    std::string_view("2d7185cf43eec508e1d5e1f9bd929420fd770aca827255bf663c61013aaf1bb1"),
    std::string_view("8776e33a689c827b4d005582c8692ae61bbe88b359a5b4a3c3591e436db868c4"), numerics};

/// Marks a record whose failure may pass. Such records go to other ranks, but never to a file.
constexpr std::string_view retry_field = "(retry)";

std::string_view bytes_of(const std::vector<double>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

/// Vector targets and compilers differ in round-off, so they are part of the key.
std::string header(std::string_view sources, const std::string& key) {
  std::string bytes = "imexlab.run/1\n";
  put_text(bytes,
           fmt::format("{} {} {} {}\n{}", sources, __VERSION__, vector_target(),
                       std::endian::native == std::endian::little ? "little-endian" : "big-endian",
                       key));
  return bytes;
}

std::filesystem::path file_of(const std::filesystem::path& store, const std::string& key) {
  return store / (digest(key) + ".run");
}

}  // namespace

void put_text(std::string& bytes, std::string_view text) {
  bytes.append(std::to_string(text.size())).append(":").append(text);
}

std::optional<std::string_view> take_text(std::string_view& bytes) {
  std::size_t length = 0;
  const auto [end, error] = std::from_chars(bytes.data(), bytes.data() + bytes.size(), length);
  const auto start = static_cast<std::size_t>(end - bytes.data()) + 1;
  if (error != std::errc() || start > bytes.size() || length > bytes.size() - start)
    return std::nullopt;
  const std::string_view text = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return text;
}

std::string to_bytes(const Record& record) {
  std::string bytes;
  put_text(bytes, record.failure);
  if (record.retry) {
    put_text(bytes, retry_field);
    put_text(bytes, "");
  }
  for (const auto& [name, values] : record.fields) {
    put_text(bytes, name);
    put_text(bytes, bytes_of(values));
  }
  return bytes;
}

Record from_bytes(std::string_view bytes) {
  Record record{.failure = std::string(take_text(bytes).value_or(""))};
  while (const auto name = take_text(bytes)) {
    const std::string_view data = take_text(bytes).value_or("");
    std::vector<double>& values = record.fields[std::string(*name)];
    values.resize(data.size() / sizeof(double));
    if (!values.empty()) std::memcpy(values.data(), data.data(), values.size() * sizeof(double));
  }
  record.retry = record.fields.erase(std::string(retry_field)) > 0;
  return record;
}

std::string digest(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

std::string digest(const std::vector<double>& values) { return digest(bytes_of(values)); }

std::string key_of(const Integrator& integrator) {
  const auto& [a_tilde, b_tilde, a, b] = integrator.pair;
  const auto& [alpha, beta_tilde, beta] = integrator.multistep;
  return fmt::format("{} {} {} {}", a_tilde, b_tilde, a, b) +
         (alpha.empty() ? "" : fmt::format(" then {} {} {}", alpha, beta_tilde, beta));
}

void save_run(const std::filesystem::path& store, const std::string& key, const Record& record) {
  std::string bytes = header(numerics, key);
  put_text(bytes, to_bytes(record));
  write_file(file_of(store, key), bytes + digest(bytes));
}

std::optional<Record> load_run(const std::filesystem::path& store, const std::string& key,
                               Release oldest) {
  std::string file;
  try {
    file = read_file(file_of(store, key).string(), most_bytes);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
  std::string_view rest = file;
  const auto* sources =
      std::find_if(digests.data() + static_cast<int>(oldest), digests.data() + digests.size(),
                   [&](std::string_view one) { return rest.starts_with(header(one, key)); });
  if (sources == digests.data() + digests.size()) return std::nullopt;
  rest.remove_prefix(header(*sources, key).size());
  const auto record = take_text(rest);
  if (!record || rest != digest(std::string_view(file).substr(0, file.size() - rest.size())))
    return std::nullopt;
  return from_bytes(*record);
}

}  // namespace imexlab::detail
