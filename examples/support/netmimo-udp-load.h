// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_UDP_LOAD_H
#define NETMIMO_UDP_LOAD_H

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

namespace ns3::netmimo
{

/**
 * Give a network an IPv4 stack and send each user a steady stream of UDP packets from time zero.
 * \param devices the gateway's device, then the users'
 * \param payloadBytes of each packet
 * \param interval between the packets of one user
 */
void InstallUdpLoad(const NetDeviceContainer& devices, uint32_t payloadBytes, Time interval);

} // namespace ns3::netmimo

#endif // NETMIMO_UDP_LOAD_H
