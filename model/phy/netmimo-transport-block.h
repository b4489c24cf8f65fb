// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_TRANSPORT_BLOCK_H
#define NETMIMO_TRANSPORT_BLOCK_H

// What passes between the PHY and the MAC.

#include "ns3/netmimo-rate-model.h"
#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/// The blocks on which one user has a beam in one slot.
struct Grant
{
    uint32_t user;     //!< Index of the user
    Allocation blocks; //!< With their true SINRs
    SinrParts powers;  //!< Summed over the blocks
    double sinrSum;    //!< The same
};

/// A codeword that is sent once or, with HARQ, several times. The MAC adds the payload.
struct TransportBlock : public SimpleRefCount<TransportBlock>
{
    virtual ~TransportBlock() = default;

    uint32_t user{0};       //!< Index of the user
    Direction direction{};  //!< Which way it goes
    TransportFormat format; //!< How it is coded
    uint32_t bytes{0};      //!< Of the payload
    double information{0};  //!< The receiver's soft buffer: bits, summed over attempts by the MAC
    double luck{0};         //!< Uniform in (0, 1); it decodes once its error rate is below this
};

} // namespace ns3::netmimo

#endif // NETMIMO_TRANSPORT_BLOCK_H
