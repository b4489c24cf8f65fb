// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_FIND_MAC_H
#define NETMIMO_FIND_MAC_H

#include "ns3/net-device-container.h"
#include "ns3/netmimo-config-error.h"
#include "ns3/netmimo-radio-net-device.h"

namespace ns3::netmimo
{

/// \return the MAC of the first netmimo device \throws ConfigError if there is none
inline Ptr<CentralMac>
FindMac(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto radio = DynamicCast<RadioNetDevice>(*device); radio && radio->GetMac())
        {
            return radio->GetMac();
        }
    }
    Refuse("there is no live netmimo device here; pass what NetMimoHelper::Install returned, "
           "before Simulator::Destroy");
}

} // namespace ns3::netmimo

#endif // NETMIMO_FIND_MAC_H
