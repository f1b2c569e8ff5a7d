#include "apps/gui/core/worker.hpp"

#include "apps/gui/core/translation.hpp"
#include "db/store/access/session.hpp"
#include "models/words/errors.hpp"

namespace pftlab {

Worker::Worker() {
  // A database connection belongs to the thread that opened it.
  pool_.setMaxThreadCount(1);
  pool_.setExpiryTimeout(-1);
}

void Worker::post(std::function<Reply()> job, OnFailure on_failure) {
  ++pending_;
  emit busyChanged();
  pool_.start([this, job = std::move(job), on_failure = std::move(on_failure), epoch = epoch_] {
    Reply reply;
    bool failed = false;
    try {
      reply = job();
    } catch (const std::exception& problem) {
      failed = true;
      const auto* refusal = dynamic_cast<const InputError*>(&problem);
      const Phrase words = words_of(problem);
      const Cause cause{sentence(words), words, refusal != nullptr ? refusal->cause() : words};
      const bool is_the_clock = dynamic_cast<const ClockIsBehind*>(&problem) != nullptr;
      reply = [this, on_failure, cause, is_the_clock] {
        if (on_failure) on_failure(cause);
        if (is_the_clock) emit clockIsBehind();
      };
    }
    const auto deliver = [this, reply = std::move(reply), epoch, failed] {
      if (reply && (failed || epoch == epoch_)) reply();
      --pending_;
      emit busyChanged();
    };
    QMetaObject::invokeMethod(this, deliver, Qt::QueuedConnection);
  });
}

}  // namespace pftlab
