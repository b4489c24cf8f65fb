// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SCENE_SURVEY_H
#define NETMIMO_SCENE_SURVEY_H

#include "netmimo-gain-meter.h"

namespace ns3::netmimo
{

/// Give notice of what is probably not meant. \throws ConfigError if the loss model would fail
void SurveyScene(const Scene& scene);

} // namespace ns3::netmimo

#endif // NETMIMO_SCENE_SURVEY_H
