// The XML that ndd's Easy on-PC exports. The device's own results are not read.

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <utility>

#include "daq/recording/formats/readers.hpp"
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

  std::vector<Recording> recordings() const {
    std::vector<Recording> found;
    for (const auto& match :
         document_.select_nodes("/ndd/Patients/Patient//Test[@TypeOfTest='FVC' or "
                                "@TypeOfTest='FVL' or @TypeOfTest='SVC' or @TypeOfTest='MVV']")) {
      for (const pugi::xml_node trial : match.node().child("Trials").children("Trial")) {
        if (found.size() == limits::kTrials)
          throw error(trial, phrase("there are more than {} trials", limits::kTrials));
        found.push_back(read_trial(match.node(), trial, found.size() + 1));
      }
    }
    if (found.empty())
      throw error(document_.document_element(), "the export holds no spirometry trial");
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

  void read_subject(pugi::xml_node test, Recording& recording) const {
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

  Recording read_trial(pugi::xml_node test, pugi::xml_node trial, std::size_t place) const {
    Recording recording{{.source = fmt::format("{}#{}", source_, place),
                         .header_line = line_at(trial.offset_debug())}};
    const std::string_view type = test.attribute("TypeOfTest").value();
    recording.set(fact::kTest, type == "SVC" ? "slow" : type == "MVV" ? "mvv" : "forced");
    recording.set(fact::kConditions, "BTPS");
    if (folded(test.child_value("StageType")).starts_with("post"))
      recording.set(fact::kPhase, "post");
    read_subject(test, recording);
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

}  // namespace

std::vector<Recording> read_ndd_export(TextLines lines) { return NddExport(lines).recordings(); }

}  // namespace pftlab
