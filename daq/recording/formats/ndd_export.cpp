#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <utility>

#include "daq/recording/formats/ndd_export.hpp"
#include "daq/recording/formats/readers.hpp"
#include "models/study/catalogue.hpp"
#include "models/study/facts.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kLongestFact = 200;

struct NestingCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    last = node;
    return std::cmp_less(depth(), limits::kNesting);
  }
  pugi::xml_node last;
};

class NddExport {
 public:
  explicit NddExport(TextLines& lines) : source_(lines.source()), text_(lines.rest()) {
    if (std::cmp_greater(std::ranges::count(text_, '<'), limits::kXmlTags))
      throw InputError(source_, 0, phrase("has more than {} XML tags", limits::kXmlTags));
    for (std::size_t end = text_.find('\n'); end != std::string::npos;
         end = text_.find('\n', end + 1))
      line_ends_.push_back(static_cast<std::uint32_t>(end));
    const auto parsed =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed)
      throw InputError(source_, line_at(parsed.offset),
                       phrase("the XML is cut short or damaged ({})", parsed.description()));
    if (NestingCheck check; !document_.traverse(check))
      throw error(check.last, phrase("the XML is nested more than {} deep", limits::kNesting));
    if (!document_.child("ndd"))
      throw error(document_.document_element(), "this XML is not an ndd export");
  }

  std::vector<NddTest> tests() const {
    std::vector<NddTest> found;
    std::size_t trials = 0;
    for (const auto& match : document_.select_nodes("/ndd/Patients/Patient//Test")) {
      const pugi::xml_node node = match.node();
      NddTest& test = found.emplace_back(
          NddTest{facts_of(node), node.attribute("TypeOfTest").value(), results_of(node)});
      if (!test.facts.text(fact::kTest)) continue;
      for (const pugi::xml_node trial : node.child("Trials").children("Trial")) {
        if (++trials > limits::kTrials)
          throw error(trial, phrase("there are more than {} trials", limits::kTrials));
        const bool has_curve =
            !trial.child("ChannelFlow").empty() || !trial.child("ChannelVolume").empty();
        if (has_curve || test.results.empty())
          test.trials.push_back(read_trial(test.facts, trial, trials));
      }
    }
    return found;
  }

 private:
  std::size_t line_at(std::ptrdiff_t offset) const {
    return 1 + std::lower_bound(line_ends_.begin(), line_ends_.end(), offset) - line_ends_.begin();
  }

  InputError error(pugi::xml_node node, const Phrase& cause) const {
    return {source_, line_at(node.offset_debug()), cause};
  }

  double number(pugi::xml_node node, std::string_view text) const {
    if (const auto value = parse_number(text)) return *value;
    throw error(node, phrase("{} {}", node.name(), number_problem(text)));
  }

  Signal read_channel(pugi::xml_node channel) const {
    const pugi::xml_node interval = channel.child("SamplingInterval");
    const pugi::xml_node values = channel.child("SamplingValues");
    if (!interval || !values)
      throw error(channel, phrase("{} needs SamplingInterval and SamplingValues", channel.name()));
    Signal signal{{}, number(interval, interval.child_value())};
    if (!Range{1e-5, 1}.holds(signal.period_s))
      throw error(interval, "SamplingInterval must be a time in seconds");
    for (std::string_view rest = trimmed(values.child_value()); !rest.empty();) {
      const std::string_view word = rest.substr(0, rest.find_first_of(" \t\n"));
      if (++samples_ > limits::kSamples / 2)
        throw error(values, "the file holds more than 15 million samples");
      signal.samples.push_back(number(values, word));
      rest = trimmed(rest.substr(word.size()));
    }
    if (signal.size() < 2) throw error(values, "SamplingValues is empty");
    return signal;
  }

  void read_subject(pugi::xml_node test, Facts& recording) const {
    const pugi::xml_node patient = test.select_node("ancestor::Patient").node();
    const auto copy = [&](std::string_view key, pugi::xml_node node) {
      const std::string_view value = trimmed(node.child_value()).substr(0, kLongestFact);
      if (!value.empty() && value != "NaN" && value != "0")
        recording.set(key, value, line_at(node.offset_debug()));
    };
    recording.set(fact::kPatientId,
                  std::string_view(patient.attribute("ID").value()).substr(0, kLongestFact));
    recording.set(fact::kName,
                  joined(split(fmt::format("{:.200}\n{:.200}", patient.child_value("LastName"),
                                           patient.child_value("FirstName")),
                               "\n")));
    copy("test_date", test.child("TestDate"));
    for (const pugi::xml_node facts :
         {patient.child("PatientDataAtPresent"), test.child("PatientDataAtTestTime")}) {
      copy("sex", facts.child("Gender"));
      copy("birth_date", facts.child("DateOfBirth"));
      copy("weight_kg", facts.child("Weight"));
      copy("group", facts.child("Ethnicity"));
      const auto height_m = parse_number(facts.child_value("Height"));
      if (height_m > 0) recording.set(fact::kHeight, 100 * *height_m);
    }
  }

  Facts facts_of(pugi::xml_node test) const {
    Facts facts{.source = source_, .header_line = line_at(test.offset_debug())};
    const std::string_view type = test.attribute("TypeOfTest").value();
    facts.set(fact::kTest, type == "SVC"                    ? "slow"
                           : type == "MVV"                  ? "mvv"
                           : type == "FVC" || type == "FVL" ? "forced"
                                                            : "");
    facts.set(fact::kConditions, "BTPS");
    const std::string stage =
        folded(test.attribute("StageType").as_string(test.child_value("StageType")));
    if (stage.starts_with("post")) {
      facts.set(fact::kPhase, "post");
    } else if (stage == "level") {
      // The export does not say the dose, so the steps are told apart by their place.
      facts.set(fact::kPhase, "challenge");
      facts.set(
          fact::kStage,
          fmt::format("level {}",
                      test.select_nodes("preceding-sibling::Test[@StageType='Level']").size() + 1));
    } else if (!stage.empty() && !stage.starts_with("pre") && stage != "base") {
      facts.set(fact::kStage, stage.substr(0, kLongestFact));
    }
    read_subject(test, facts);
    return facts;
  }

  static std::vector<NddTest::Result> results_of(pugi::xml_node test) {
    std::vector<NddTest::Result> results;
    for (const pugi::xml_node one : test.child("BestValues").children("ResultParameter")) {
      std::string name = one.attribute("ID").value();
      if (name.starts_with("FEV_")) name.replace(3, 1, "0.");
      if (const auto value = parse_number(one.child_value("DataValue")))
        results.push_back({name, *value, one.child_value("Unit")});
    }
    return results;
  }

  Recording read_trial(const Facts& test, pugi::xml_node trial, std::size_t place) const {
    Recording recording{
        {test.keys, fmt::format("{}#{}", source_, place), line_at(trial.offset_debug())}};
    if (same_name(trial.child_value("Accepted"), "false")) {
      recording.set(fact::kDeviceVerdict, "rejected");
      // The device's own rules are not ours, but its operator saw the patient.
      if (same_name(trial.child_value("AcceptedOriginal"), "true"))
        recording.set(fact::kOverrule, "1=rejected:rejected by the operator of the device");
    }
    if (const auto flow = trial.child("ChannelFlow"))
      recording.set_channel("flow_L_s", read_channel(flow));
    if (const auto volume = trial.child("ChannelVolume"))
      recording.set_channel("volume_L", read_channel(volume));
    if (recording.channels.empty())
      throw error(trial, "the trial has no curve; export again with the curve data included");
    const Signal& first = recording.channels.front().signal;
    const Signal& last = recording.channels.back().signal;
    if (first.size() != last.size() || first.period_s != last.period_s)
      throw error(trial, "ChannelFlow and ChannelVolume differ in length or rate");
    return recording;
  }

  std::string source_;
  std::string text_;
  mutable std::size_t samples_ = 0;
  std::vector<std::uint32_t> line_ends_;
  pugi::xml_document document_;
};

/// The device's results, for a test that was exported without its curves.
std::optional<Recording> as_typed(const NddTest& test) {
  static const std::map<std::string, std::string> indices{
      {"forced", "FVC FEV1 FEV6 PEF FEF25_75 FET"}, {"slow", "VC IC ERV"}, {"mvv", "MVV"}};
  const auto own = indices.find(test.facts.written(fact::kTest));
  if (own == indices.end()) return std::nullopt;
  Recording typed{test.facts, {{std::string(kTypedChannel), {{0, 0}, 1}}}};
  typed.source += fmt::format("#line {}", typed.header_line);
  bool has_value = false;
  for (const std::string& index : split(own->second, " ")) {
    const auto found = std::ranges::find_if(test.results, [&](const NddTest::Result& one) {
      return same_name(one.name, index) && same_name(one.unit, index_info(index).unit);
    });
    if (found == test.results.end()) continue;
    typed.set(fact::kTypedValue.name(index), fmt::format("{}", found->value));
    has_value = true;
  }
  typed.set(fact::kTypedFrom, "an ndd spirometer's export");
  return has_value ? std::optional(typed) : std::nullopt;
}

}  // namespace

std::vector<NddTest> read_ndd_tests(TextLines lines) { return NddExport(lines).tests(); }

std::vector<Recording> read_ndd_export(TextLines lines) {
  const std::string source = lines.source();
  std::vector<Recording> recordings;
  std::vector<Phrase> left_out;
  for (NddTest& test : read_ndd_tests(std::move(lines))) {
    if (auto typed = test.trials.empty() ? as_typed(test) : std::nullopt)
      recordings.push_back(std::move(*typed));
    else if (test.trials.empty())
      left_out.push_back(
          phrase("The {} test on line {} is left out; 'pftlab archive import' takes any results "
                 "that it has.",
                 excerpt(test.kind), test.facts.header_line));
    std::ranges::move(test.trials, std::back_inserter(recordings));
  }
  if (recordings.empty())
    throw InputError(source, 1,
                     in_turn({"the export holds no spirometry trial.", in_turn(left_out)}));
  recordings.front().notices = left_out;
  return recordings;
}

}  // namespace pftlab
