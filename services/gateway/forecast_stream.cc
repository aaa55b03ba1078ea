#include "services/gateway/forecast_stream.h"

#include "core/error.h"
#include "services/gateway/subjects.h"

namespace pampero::gateway_service {

ForecastStream::ForecastStream(const config::Config& config, Feed& feed, const Caller& caller,
                               const v1::StreamForecastsRequest& request)
    : feed_(&feed),
      sites_(request.sites().begin(), request.sites().end()),
      variables_(request.variables().begin(), request.variables().end()) {
  for (const auto& site : sites_) check_subject(config, caller.read, site);
  for (const int variable : variables_) {
    if (variable == v1::VARIABLE_UNSPECIFIED || !v1::Variable_IsValid(variable)) {
      throw InputError("variables: name each one, or give none for all");
    }
  }
  const auto& token = request.resume_token();
  cursor_ = token.empty() ? feed.end() : Feed::Cursor::from_token(token);
}

std::vector<v1::StreamForecastsResponse> ForecastStream::next(const Caller& caller) {
  constexpr std::chrono::seconds kLongestSilence{15};
  const auto wanted = [&](const std::string& site, v1::Variable variable) {
    return caller.read.allows(site) && (sites_.empty() || sites_.contains(site)) &&
           (variables_.empty() || variables_.contains(variable));
  };
  std::vector<v1::StreamForecastsResponse> responses;
  const auto now = std::chrono::steady_clock::now();
  if (now >= next_sign_of_life_) {
    responses.emplace_back().set_resume_token(cursor_.token());
  } else {
    for (auto& item : feed_->read(cursor_, wanted)) {
      *responses.emplace_back().mutable_forecast() = std::move(item.forecast);
      responses.back().set_resume_token(item.after.token());
    }
  }
  if (!responses.empty()) next_sign_of_life_ = now + kLongestSilence;
  return responses;
}

}  // namespace pampero::gateway_service
