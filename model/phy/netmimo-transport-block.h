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
    uint32_t user{0};         //!< Index of the user
    Allocation blocks;        //!< With their true SINRs, once for each stream
    Allocation predicted;     //!< The same symbols in runs, with the SINRs that the sender expects
    SinrParts powers;         //!< Summed over the blocks
    double sinrSum{0};        //!< The same
    uint32_t servedBlocks{0}; //!< Each counted once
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
    bool onlyFiller{false}; //!< Its link has never had a packet, so its receiver needs no context
};

/// One direction of the MAC, as the PHY calls it.
class PhyClient
{
  public:
    virtual ~PhyClient() = default;

    /// At the start of a slot. \return transmissions for at most this many blocks
    virtual std::vector<Transmission> Schedule(uint32_t blocks) = 0;

    /// After an empty schedule. \return whether a later slot may be needed without a Wake()
    virtual bool IsBusy() = 0;

    /// At the start of the data phase. \return what to send on the grants, which are by user
    virtual std::vector<Ptr<TransportBlock>> Fill(const std::vector<Transmission>& transmissions,
                                                  const std::vector<Grant>& grants) = 0;

    /// At the end of the slot, in the receiver's context.
    virtual void Receive(Ptr<TransportBlock> transportBlock, bool decoded) = 0;
};

} // namespace ns3::netmimo

#endif // NETMIMO_TRANSPORT_BLOCK_H
