#pragma once

#include <nlohmann/json.hpp>

#include "models/study/catalogue.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

// A test's result and its description as JSON, and back again. A signed report holds both, and so
// can be read and exported without the test's plugin. docs/files.md has the format.

using Json = nlohmann::ordered_json;

/// To six decimals.
double rounded(double value);

Json json_of(const Values& values);
Json json_of(const std::map<std::string, char>& grades);
Json json_of(const Stage& stage);
Json json_of(const TestResult& result);
Json json_of(const TestInfo& test, const StandardInfo& standard, std::string_view units = {});
Json json_of(const std::vector<Phrase>& messages);
Json json_of(const IndexInfo& index);

Values values_in(const Json& json);
/// As they were signed, and so never translated.
Phrase words_in(const Json& json);
std::vector<Phrase> messages_in(const Json& json);
Stage stage_in(const Json& json);
/// `json` is an entry of a study's `tests`.
TestResult result_in(const Json& json);
TestInfo test_in(const Json& json);
/// Its texts are views into `id` and `json`.
IndexInfo index_in(std::string_view id, const Json& json);

}  // namespace pftlab
