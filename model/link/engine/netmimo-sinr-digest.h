// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SINR_DIGEST_H
#define NETMIMO_SINR_DIGEST_H

#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/// One stream's sums over the blocks of a transmission.
struct StreamSums
{
    SinrParts powers; //!< Of its powers
    double sinrs{0};  //!< Of its linear SINRs
};

/// What the links need of some transmissions' blocks, in the order of LinkEngine::EvaluateAll().
struct SinrDigest
{
    double* sinrs;    //!< By stream, then by block
    StreamSums* sums; //!< By stream
    SinrParts* parts; //!< As the SINRs; null if they are not wanted
};

} // namespace ns3::netmimo

#endif // NETMIMO_SINR_DIGEST_H
