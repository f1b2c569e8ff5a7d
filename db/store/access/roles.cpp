#include "db/store/access/roles.hpp"

#include <algorithm>
#include <array>
#include "models/words/errors.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

constexpr std::array<std::string_view, 5> kRoles{"technician", "physician", "engineer",
                                                 "administrator", "service"};

struct Permission {
  std::string_view name;
  std::string_view roles;  ///< Their initials.
};

// In the order of Action.
constexpr auto kPermissions = std::to_array<Permission>({
    {"find patients", "tpas"},
    {"edit a patient", "tp"},
    {"merge patients", "pa"},
    {"order a study", "tp"},
    {"list studies", "tpea"},
    {"view a study", "tps"},
    {"edit a study", "tps"},
    {"add a trial", "tps"},
    {"overrule a verdict", "tp"},
    {"draft an interpretation", "p"},
    {"sign a report", "p"},
    {"move a study", "pa"},
    {"export a study", "tp"},
    {"import a study", "tp"},
    {"calibrate and check", "te"},
    {"manage accounts", "a"},
    {"read the audit trail", "a"},
    {"maintain the database", "as"},
    {"change the wiring", "ea"},
    {"send results", "tpas"},
    {"take hospital messages", "tpas"},
    {"survey the archive", "p"},
    {"report on quality", "pa"},
    {"move trials", "tp"},
    {"void a study", "tp"},
    {"confirm the clock", "tpea"},
    {"switch off a check, or accept a risk", "e"},
    {"flag studies in doubt", "tpeas"},
    {"assess a gain error", "ep"},
    {"withdraw a report", "p"},
    {"import earlier results", "pa"},
});

const Permission& permission_for(Action action) {
  return kPermissions.at(static_cast<std::size_t>(action));
}

}  // namespace

std::string_view to_string(Role role) { return kRoles.at(static_cast<std::size_t>(role)); }

Roles Roles::parse(std::string_view words) {
  const std::vector<std::string> of_people(kRoles.begin(), kRoles.end() - 1);
  Roles roles;
  roles.all_.clear();
  for (const std::string& word : split(words, ", ")) {
    const auto found = std::ranges::find_if(
        of_people, [&](const std::string& role) { return same_name(role, word); });
    if (found == of_people.end())
      throw InputError(phrase("{} is not a role; use {}", excerpt(word), joined(of_people)));
    const auto role = static_cast<Role>(found - of_people.begin());
    if (!roles.has(role)) roles.all_.push_back(role);
  }
  if (roles.all_.empty()) throw InputError("an account needs a role");
  return roles;
}

bool Roles::has(Role role) const { return std::ranges::count(all_, role) > 0; }

std::string Roles::text() const {
  std::vector<std::string> names(all_.size());
  std::ranges::transform(all_, names.begin(),
                         [](Role role) { return std::string(to_string(role)); });
  return joined(names);
}

bool may(const Roles& roles, Action action) {
  return std::ranges::any_of(roles.all(), [&](Role role) {
    return permission_for(action).roles.find(to_string(role).front()) != std::string_view::npos;
  });
}

std::string_view name_of(Action action) { return permission_for(action).name; }

}  // namespace pftlab
