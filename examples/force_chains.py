"""The forces in the gaps of a dense suspension under shear."""

from _common import QUICK, save_picture

import peanut

disks = peanut.packing(20 if QUICK else 400, 0.8, seed=2, radii=(1, 1.4), periodic=True)
solution = peanut.Suspension(disks.centers, disks.radii, box=disks.box).mobility(shear=1)
solution.plot(chains=True)
save_picture("Red gaps are squeezed, and blue ones pulled open")
