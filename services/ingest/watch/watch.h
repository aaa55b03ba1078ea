#pragma once

#include "services/ingest/watch/announcement.h"

namespace pampero::ingest_service {

/// Follows one source of a site's inputs, and announces what is new or changed, each item once its
/// time has come. What has been announced is marked in the store. If an announcement is not sent,
/// the watch must be made anew.
class Watch {
 public:
  virtual ~Watch() = default;

  /// Reads the source if it has changed, and says whether it did. Throws InputError, once for each
  /// state of the source, if it cannot be read.
  virtual bool look(Announcement& announcement, Time now) = 0;

  /// Records and announces what has been read and is due.
  virtual void release(Announcement& announcement, Time now) = 0;
};

}  // namespace pampero::ingest_service
