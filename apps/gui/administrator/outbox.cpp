#include "apps/gui/administrator/outbox.hpp"

#include "apps/gui/core/translation.hpp"
#include "apps/services/exchange/orders/intake.hpp"
#include "apps/services/exchange/orders/listener.hpp"
#include "apps/services/exchange/sending.hpp"
#include "apps/services/report/plot/plot_style.hpp"
#include "apps/services/station/service.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

using State = Letter::State;

constexpr std::chrono::seconds kBetweenRounds{10};

Rows::Row row_of(const Letter& letter) {
  const bool open = letter.state == State::waiting || letter.state == State::failed;
  return {letter.serial,
          (letter.withdraws     ? Outbox::tr("Study %1, withdrawn")
           : letter.version > 1 ? Outbox::tr("Study %1, corrected")
                                : Outbox::tr("Study %1"))
              .arg(letter.study),
          to_qt(letter.destination).toUpper(),
          figure(letter.queued.local().substr(0, 16)),
          label_of(to_string(letter.state)),
          letter.state == State::sent     ? tone::Good
          : letter.state == State::failed ? tone::Bad
          : open && letter.tries > 0      ? tone::Fair
                                          : tone::Open,
          sentence(letter.problem),
          open};
}

}  // namespace

Outbox::Outbox(Backstage& backstage) : backstage_(backstage) {
  connect(&rounds_, &QTimer::timeout, this, &Outbox::exchange);
  connect(&backstage, &Backstage::signedIn, this, &Outbox::exchange);
  connect(&backstage, &Backstage::accountChanged, this, [this] {
    letters_.set({});
    arrivals_.set({});
    listen_anew();
  });
  connect(&backstage, &Backstage::settingsChanged, this, &Outbox::listen_anew);
  connect(&rounds_, &QTimer::timeout, this, [this] {
    if (std::exchange(is_served_, service_is_running(backstage_.folder, backstage_.simulated)) !=
        is_served_)
      listen_anew();
    else if (!listener_.busy())
      listen();
  });
  arrived_.setSingleShot(true);
  arrived_.setInterval(300);
  connect(&arrived_, &QTimer::timeout, this, &Outbox::ordersArrived);
  connect(&arrived_, &QTimer::timeout, this, &Outbox::refresh);
  rounds_.start(kBetweenRounds);
}

Outbox::~Outbox() {
  stop_listening_.request_stop();
  listener_.wait();
}

void Outbox::listen_anew() {
  std::exchange(stop_listening_, {}).request_stop();
  show_listener(false, {});
  listen();
}

void Outbox::show_listener(bool listens, const QString& words) {
  listens_ = listens;
  listening_ = words;
  emit changed();
}

void Outbox::listen() {
  if (!backstage_.settings.exchange.listening || backstage_.simulated ||
      !backstage_.may(Action::take_messages))
    return;
  if (service_is_running(backstage_.folder))
    return is_listening(backstage_.folder)
               ? show_listener(true, tr("The service is listening."))
               : show_listener(false, tr("The service is running, but is not listening."));
  const auto job = [this, stop = stop_listening_.get_token(),
                    settings = backstage_.settings.exchange, signed_in = backstage_.session,
                    address = backstage_.address] {
    if (stop.stop_requested()) return Reply();
    Database database(address);
    Session session(database, *signed_in);
    const auto opened = [this, stop](const std::string& place) {
      QMetaObject::invokeMethod(this, [this, stop, place] {
        if (!stop.stop_requested()) show_listener(true, tr("Listening on %1.").arg(to_qt(place)));
      });
    };
    listen_for_orders(session, settings, stop, opened, [this](const Arrival& /*arrival*/) {
      QMetaObject::invokeMethod(this, [this] {
        if (!arrived_.isActive()) arrived_.start();
      });
    });
    return Reply();
  };
  listener_.post(job, [this](const QString& cause) { show_listener(false, cause); });
}

void Outbox::refresh() {
  if (!backstage_.may(Action::send_results)) return;
  backstage_.records([this](Records& records) -> Reply {
    return
        [this, letters = list_letters(records.session), arrivals = list_arrivals(records.session),
         refused = refused_orders(records.settings().exchange)] {
          QList<Rows::Row> rows;
          for (const Letter& letter : letters) rows << row_of(letter);
          letters_.set(std::move(rows));
          QList<Rows::Row> arrived;
          for (const Arrival& one : arrivals) {
            arrived << Rows::Row{to_qt(one.kind.empty() ? "" : one.kind + " " + one.control_id),
                                 to_qt(one.stamp.local().substr(0, 16) + " · " + one.sender),
                                 sentence(one.outcome), one.taken};
          }
          arrivals_.set(std::move(arrived));
          refused_ = shown(in_turn(refused, "\n"));
          emit changed();
        };
  });
}

void Outbox::retry(int serial) {
  backstage_.records([this, serial](Records& records) -> Reply {
    retry_letter(records.session, serial);
    return [this] { exchange(); };
  });
}

/// A fault that lasts is told once.
void Outbox::tell(const QString& problem) {
  if (std::exchange(last_problem_, problem) != problem) emit backstage_.failed(problem);
}

void Outbox::watch_the_service() {
  const auto look = [this, seen = audit_seen_, address = backstage_.address]() -> Reply {
    Database database(address);
    return [this, latest = latest_of_the_service(database, seen),
            to_show = take_study_to_show(address.file.parent_path())] {
      if (std::exchange(audit_seen_, latest) != latest) arrived_.start();
      if (to_show) emit askedToShow(*to_show);
    };
  };
  courier_.post(look, [this](const QString& cause) { tell(cause); });
}

void Outbox::exchange() {
  const ExchangeSettings settings = backstage_.settings.exchange;
  if (backstage_.may(Action::send_results) && !courier_.busy() &&
      service_is_running(backstage_.folder, backstage_.simulated))
    return watch_the_service();
  if (!backstage_.may(Action::send_results) || courier_.busy() ||
      (settings.destinations.empty() && settings.orders.empty()))
    return;
  const auto round = [this, settings, signed_in = backstage_.session,
                      address = backstage_.address]() -> Reply {
    Database database(address);
    Session session(database, *signed_in);
    const Intake intake = take_arrived_orders(session, settings);
    note_round(address.file.parent_path());
    return [this, intake, tried = send_due(session, database, settings)] {
      if (!intake.news.empty()) emit ordersArrived();
      if (intake.to_show) emit askedToShow(*intake.to_show);
      if (!intake.problems.empty())
        tell(tr("An order was not taken. %1").arg(sentence(in_turn(intake.problems, "; "))));
      for (const Letter& letter : tried) {
        if (!letter.problem.empty())
          tell(tr("The report of study %1 has not gone out; see the outbox.").arg(letter.study));
      }
      if (!tried.empty() || !intake.problems.empty()) refresh();
    };
  };
  courier_.post(round, [this](const QString& cause) { tell(cause); });
}

}  // namespace pftlab
