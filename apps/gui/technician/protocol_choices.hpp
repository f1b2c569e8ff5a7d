#pragma once

#include <QStringList>

#include "apps/gui/core/translation.hpp"
#include "apps/services/study/workflow/protocol.hpp"

namespace pftlab {

/// The protocols as they were when the program started, for a list to choose from.
struct ProtocolChoices {
  ProtocolChoices() {
    for (const Protocol& protocol : installed_protocols().protocols) {
      ids.push_back(protocol.id);
      titles_.emplace_back(protocol.title);
    }
  }

  QStringList titles() const {
    QStringList words;
    for (const Phrase& title : titles_) words << shown(title);
    return words;
  }

  std::vector<std::string> ids;

 private:
  std::vector<Phrase> titles_;
};

}  // namespace pftlab
