// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-schedule-checks.h"

#include "../../link/analysis/netmimo-power-budget.h"

#include "ns3/netmimo-notice.h"

namespace ns3::netmimo
{

void
CheckSchedule(const std::vector<Transmission>& transmissions, const SlotContext& slot)
{
    const bool overfull = CountBlocks(transmissions) > slot.blocks;
    TransmissionIndex index;
    for (const Transmission& transmission : transmissions)
    {
        if (overfull || transmission.blocks == 0 || transmission.trainings == 0 ||
            transmission.CountPilotSymbols(slot.gains.GetCarrier()) >= slot.system.blockLength)
        {
            Refuse("the scheduler overfilled a slot; use at most ",
                   slot.blocks,
                   " blocks, each with at least one training and fewer than ",
                   slot.system.blockLength,
                   " pilot symbols in all");
        }
        index.Load(transmission, slot.gains, slot.system.antennas); // Refuses any contradiction
    }
}

void
HoldToPowerLimits(std::vector<Transmission>& transmissions, const SlotContext& slot)
{
    constexpr double rounding = 1 + 1e-6;

    const SystemModel& system = slot.system;
    const bool uplink = slot.direction == Direction::UPLINK;
    PowerBudget sitePowers(system.antennas);
    std::vector<double> ofSites(slot.sites.size());
    std::vector<double> ofUsers(slot.gains.GetNUsers());
    double budget = slot.blocks;
    for (Transmission& transmission : transmissions)
    {
        ForEachUser(transmission, [&](ServedUser& first, uint32_t streams) {
            double pilotPower = 0;
            std::for_each(&first, &first + streams, [&](const ServedUser& served) {
                ofUsers[served.user] += transmission.blocks * served.dataPower;
                pilotPower += served.pilotPower;
            });
            if (pilotPower > rounding * system.pilotPower)
            {
                std::for_each(&first, &first + streams, [&](ServedUser& served) {
                    served.pilotPower = served.pilotPower / pilotPower * system.pilotPower;
                });
                Note("the scheduler gave pilots more power than users have, so they were turned "
                     "down; keep within the system's pilotPower");
            }
        });
        sitePowers.AddSitePowers(transmission, slot.gains, ofSites);
        budget -= transmission.IsCellFree() ? transmission.blocks : 0;
    }
    if (!uplink && *std::max_element(ofSites.begin(), ofSites.end()) > rounding * budget)
    {
        sitePowers.Keep(transmissions, slot.blocks, slot.gains);
        Note("the scheduler asked more of a site than its power, so its beams were turned down; "
             "keep the sum of a site's dataPower at 1 or less, in the mean over a slot");
    }
    for (Transmission& transmission : transmissions)
    {
        ForEachServed(transmission, [&](ServedUser& served) {
            if (uplink && ofUsers[served.user] > rounding * system.uplink.userPower)
            {
                served.dataPower *= system.uplink.userPower / ofUsers[served.user];
                Note("the scheduler asked more of a user than its power, so it was turned down; "
                     "keep the sum of its dataPower over a slot's blocks within uplink.userPower");
            }
        });
    }
}

} // namespace ns3::netmimo
