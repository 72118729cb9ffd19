// Finished runs as bytes, for files and for messages between ranks.
#pragma once

#include <optional>
#include <string_view>

#include "imexlab/detail/executor.hpp"
#include "imexlab/detail/integrator.hpp"

namespace imexlab::detail {

/// Appends a text with its length, and takes one off again. Nothing if the bytes end too early.
void put_text(std::string& bytes, std::string_view text);
[[nodiscard]] std::optional<std::string_view> take_text(std::string_view& bytes);

[[nodiscard]] std::string to_bytes(const Record& record);
[[nodiscard]] Record from_bytes(std::string_view bytes);

/// FNV-1a, in hexadecimal.
[[nodiscard]] std::string digest(std::string_view bytes);
[[nodiscard]] std::string digest(const std::vector<double>& values);

/// Its coefficients, for the key of a job.
[[nodiscard]] std::string key_of(const Integrator& integrator);

void save_run(const std::filesystem::path& store, const std::string& key, const Record& record);

/// Nothing if the run is absent, damaged, of another format, or computed by other numerics.
[[nodiscard]] std::optional<Record> load_run(const std::filesystem::path& store,
                                             const std::string& key,
                                             Release oldest = Release::first);

}  // namespace imexlab::detail
