// SPDX-License-Identifier: GPL-2.0-only

// The build gives this file -mavx2 -mfma where the compiler takes them.

#if defined(__AVX2__) && defined(__FMA__)
// A namespace of its own keeps the linker from mixing these instantiations with the portable ones.
#define Eigen EigenAvx2
#include "netmimo-kernels-body.h"
#else
#include "netmimo-kernels.h"
#endif

namespace ns3::netmimo
{

const Kernels*
GetAvx2Kernels()
{
#if defined(__AVX2__) && defined(__FMA__)
    return &KERNELS;
#else
    return nullptr;
#endif
}

} // namespace ns3::netmimo
