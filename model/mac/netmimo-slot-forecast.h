// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SLOT_FORECAST_H
#define NETMIMO_SLOT_FORECAST_H

#include "ns3/netmimo-tdd-phy.h"

namespace ns3::netmimo
{

/**
 * Turn a schedule into an uplink one, with open-loop power control.
 *
 * Each user aims at one SNR per antenna at the strongest site of its cluster, as far as its power
 * allows when that is split over its blocks of the slot.
 */
void SetUplinkPowers(std::vector<Transmission>& transmissions, const TddPhy& phy, double targetSnr);

/// Set predicted to each user's runs of blocks, with the SINRs that the gains and schedule give.
void PredictSinrs(const std::vector<Transmission>& transmissions,
                  const TddPhy& phy,
                  std::vector<Allocation>& predicted);

} // namespace ns3::netmimo

#endif // NETMIMO_SLOT_FORECAST_H
