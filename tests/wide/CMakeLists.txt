foreach(topic accuracy cycles errors limits mixtures names orders points resume risks sweep tails)
  tutti_python_test(wide.${topic} NEEDS h5py numpy RUN test_${topic})
endforeach()
